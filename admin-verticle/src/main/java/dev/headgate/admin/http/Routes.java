package dev.headgate.admin.http;

import io.vertx.ext.web.Router;

/**
 * A group of routes of the admin API. A YAML resource with the name of the class, in its package,
 * holds the group's part of the OpenAPI document: its {@code paths} and its {@code components}.
 */
public interface Routes {
  /**
   * Adds the routes. A handler is reached only with a valid token, and with the read-only one only
   * for reading. It runs on an event loop, finds the body read, and may throw {@link ApiException}.
   */
  void mount(Router router);
}
