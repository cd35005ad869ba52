package dev.headgate.engine.document;

import org.jspecify.annotations.Nullable;

/**
 * The way from the top of a document to a value. It prints as {@code rules[2].window}, but few are
 * ever printed, so it is kept as steps.
 *
 * @param name null for an item of a list
 */
record Trail(@Nullable Trail parent, @Nullable String name, int index) {
  static final Trail TOP = new Trail(null, null, 0);

  Trail member(String member) {
    return new Trail(this, member, 0);
  }

  Trail item(int position) {
    return new Trail(this, null, position);
  }

  @Override
  public String toString() {
    if (parent == null) {
      return "";
    }
    String before = parent.toString();
    if (name == null) {
      return before + "[" + index + "]";
    }
    return before.isEmpty() ? name : before + "." + name;
  }
}
