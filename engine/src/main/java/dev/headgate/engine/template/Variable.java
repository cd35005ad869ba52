package dev.headgate.engine.template;

import dev.headgate.engine.request.Request;

/** Some text that is read off a request. */
@FunctionalInterface
public interface Variable {
  /** Empty if the request has none. */
  String of(Request request);
}
