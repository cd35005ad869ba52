package dev.headgate.formats;

/** Why one limit cannot be carried over. The import goes on without it. */
public final class Untranslatable extends Exception {
  private final transient Place place;

  public Untranslatable(Place place, String reason) {
    super(reason);
    this.place = place;
  }

  public Place place() {
    return place;
  }

  public String reason() {
    return String.valueOf(getMessage());
  }
}
