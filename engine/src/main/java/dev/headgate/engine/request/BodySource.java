package dev.headgate.engine.request;

import java.util.function.Consumer;

/** Reads the start of a live request's body, once a rule asks for it. */
@FunctionalInterface
public interface BodySource {
  /** The callback runs on this thread, or never if the client leaves first. */
  void read(int maxBytes, Consumer<Body> done);
}
