package dev.headgate.engine.match;

import dev.headgate.engine.net.IpRange;
import dev.headgate.engine.net.IpSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A list that expressions name as {@code $name}. Its entries are read as addresses, integers or
 * text by the type of the field that they are compared with.
 */
public final class NamedList {
  private final List<String> entries;
  private @Nullable IpSet addresses;

  private NamedList(List<String> entries) {
    this.entries = List.copyOf(entries);
  }

  public static NamedList of(List<String> entries) {
    return new NamedList(entries);
  }

  public List<String> entries() {
    return entries;
  }

  /**
   * The entries as addresses: built once, however many rules use the list.
   *
   * @throws IllegalArgumentException naming the first entry that is no address or range
   */
  public synchronized IpSet addresses() {
    if (addresses == null) {
      addresses = IpSet.of(entries.stream().map(IpRange::parse).toList());
    }
    return addresses;
  }

  /**
   * Holds when the operand is in this list.
   *
   * @throws IllegalArgumentException naming the first entry that is not of the operand's type
   */
  public Comparison containing(Operand operand) {
    return switch (operand.type()) {
      case TEXT -> TextComparisons.oneOf(operand, entries);
      case ADDRESS -> new Comparison(operand, new Criterion.Addresses(addresses()));
      case INTEGER ->
          new Comparison(
              operand, new Criterion.Integers(entries.stream().map(IntegerRange::parse).toList()));
      case BOOLEAN ->
          throw new IllegalArgumentException(operand + " is true or false; write it alone");
    };
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof NamedList list && entries.equals(list.entries);
  }

  @Override
  public int hashCode() {
    return entries.hashCode();
  }
}
