package dev.headgate.engine.ruleset;

import dev.headgate.engine.template.Template;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The actions that touch neither a counter nor another server. */
final class Actions {
  private Actions() {}

  /** An action after whose rule no other is run. */
  interface Final extends Operation.Effect {}

  record Accept() implements Final {
    @Override
    public void apply(Run run) {
      run.end(Ending.Kind.ACCEPTED, 0, null);
    }
  }

  record Reject(int status, @Nullable Template body) implements Final {
    @Override
    public void apply(Run run) {
      run.end(Ending.Kind.REJECTED, status, body == null ? null : run.render(body));
    }
  }

  record ProxyPass(Location location) implements Final {
    @Override
    public void apply(Run run) {
      run.changes().passTo(location);
      run.end(Ending.Kind.PASSED_ON, 0, null);
    }
  }

  record SetHeaders(Map<String, Template> headers) implements Operation.Effect {
    @Override
    public void apply(Run run) {
      headers.forEach(
          (name, value) -> run.changes().setHeader(name, Escapes.headerValue(run.render(value))));
    }
  }

  record Tag(Template tag, boolean present) implements Operation.Effect {
    @Override
    public void apply(Run run) {
      run.changes().setTag(run.render(tag), present);
    }
  }

  record Wait(long millis) implements Operation {
    @Override
    public void start(Run run) {
      run.surroundings().pause(millis, () -> run.answer(true));
    }
  }
}
