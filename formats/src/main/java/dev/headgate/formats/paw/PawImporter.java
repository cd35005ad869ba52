package dev.headgate.formats.paw;

import dev.headgate.formats.Importer;
import dev.headgate.formats.Source;
import dev.headgate.formats.Translation;
import java.util.List;

/** Reads PAW's {@code rate_limits.yaml}, with the variables that override it. */
public final class PawImporter implements Importer {
  @Override
  public void read(List<Source> sources, Translation translation) {
    sources.forEach(source -> new PawFile(source, translation).translate());
  }
}
