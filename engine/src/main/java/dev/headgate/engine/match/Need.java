package dev.headgate.engine.match;

/** What a match reads beyond the head of the request, and its caller must therefore supply. */
public enum Need {
  BODY,
  RESPONSE,
  COUNTRY
}
