package dev.headgate.engine.ruleset;

import dev.headgate.engine.template.Variables;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A condition or an action, linked to what follows it. {@code if}, {@code switch}, {@code any} and
 * {@code all} leave nothing but these links. So a rule runs in a plain loop that can stop anywhere
 * for a counter or a subrequest, with no stack to keep.
 */
final class Step {
  /**
   * Where a step came from.
   *
   * @param field its path in the document
   * @param text as it was written, on one line
   * @param variables those that it reads
   */
  record Source(String field, String text, Set<String> variables) {}

  private final Operation operation;
  private final Source source;
  private final boolean readsBody;
  private final @Nullable Step ifTrue;
  private final @Nullable Step ifFalse;

  Step(Operation operation, Source source, @Nullable Step ifTrue, @Nullable Step ifFalse) {
    this.operation = operation;
    this.source = source;
    this.readsBody = source.variables().stream().anyMatch(Variables::readsBody);
    this.ifTrue = ifTrue;
    this.ifFalse = ifFalse;
  }

  Operation operation() {
    return operation;
  }

  Source source() {
    return source;
  }

  boolean readsBody() {
    return readsBody;
  }

  /** Null at the end of the rule. */
  @Nullable Step next(boolean answer) {
    return answer ? ifTrue : ifFalse;
  }
}
