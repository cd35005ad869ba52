package dev.headgate.formats;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A statement of an nginx or Caddy file.
 *
 * @param braced whether a block follows it, even an empty one
 */
public record Directive(
    String name, List<String> args, boolean braced, List<Directive> block, Place place) {
  /** The words that a configuration may have, with its includes and snippets written out. */
  public static final int MAX_IN_ALL = 1_000_000;

  /** How deep blocks and included files may nest. */
  public static final int MAX_DEPTH = 48;

  /** The argument at that position; empty if there are fewer. */
  public String arg(int position) {
    return position < args.size() ? args.get(position) : "";
  }

  public List<Directive> all(String wanted) {
    return block.stream().filter(each -> each.name.equals(wanted)).toList();
  }

  public Optional<Directive> last(String wanted) {
    return all(wanted).stream().reduce((earlier, later) -> later);
  }

  /** Everything inside the block, at any depth. */
  public Stream<Directive> descendants() {
    return block.stream().flatMap(each -> Stream.concat(Stream.of(each), each.descendants()));
  }

  /** The name and the arguments. */
  public List<String> words() {
    return Stream.concat(Stream.of(name), args.stream()).toList();
  }

  public Directive withBlock(List<Directive> content) {
    return new Directive(name, args, true, content, place);
  }

  /** The arguments from that position on, as a directive of their own. */
  public Directive from(int position) {
    List<String> rest = args.subList(Math.min(position + 1, args.size()), args.size());
    return new Directive(arg(position), List.copyOf(rest), braced, block, place);
  }
}
