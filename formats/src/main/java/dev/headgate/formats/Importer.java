package dev.headgate.formats;

import java.util.List;

/** Carries one system's files over into a policy. */
@FunctionalInterface
public interface Importer {
  /**
   * Adds what the files say, and what there is to say about them, to the translation. They are read
   * together, since one may define what another uses.
   *
   * @throws InvalidDocumentException if a file is too malformed to read on
   */
  void read(List<Source> sources, Translation translation);
}
