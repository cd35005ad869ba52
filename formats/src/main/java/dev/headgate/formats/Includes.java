package dev.headgate.formats;

import java.io.IOException;
import java.util.List;

/** Finds the files that nginx's {@code include} and Caddy's {@code import} name. */
@FunctionalInterface
public interface Includes {
  Includes NONE =
      (beside, pattern) -> {
        throw new IOException("an uploaded file cannot name other files; use headgate import");
      };

  /**
   * The files that a name or a glob stands for, in the order of their names.
   *
   * @param beside the file from whose folder a relative name starts
   * @throws IOException with the cause alone, in plain words
   */
  List<Source> find(String beside, String pattern) throws IOException;
}
