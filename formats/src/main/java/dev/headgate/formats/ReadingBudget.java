package dev.headgate.formats;

import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.InvalidDocumentException;
import dev.headgate.engine.document.Numbers;

/**
 * How much text one import may read. Files that include each other can multiply, so each counts as
 * often as it is named.
 */
public final class ReadingBudget {
  private static final int MAX_FILES = 50_000;

  private int files;
  private long chars;
  private int words;

  ReadingBudget() {}

  void file(Source source, String text) {
    chars += text.length();
    if (++files > MAX_FILES) {
      throw tooMuch(source.line(0), Numbers.grouped(MAX_FILES) + " files");
    }
    if (chars > Document.MAX_BYTES) {
      throw tooMuch(source.line(0), (Document.MAX_BYTES >> 20) + " MB");
    }
  }

  /** Counts a word or a brace. */
  public void word(String file, int line) {
    if (++words > Directive.MAX_IN_ALL) {
      throw tooMuch(new Place(file, line), Numbers.grouped(Directive.MAX_IN_ALL) + " words");
    }
  }

  private static InvalidDocumentException tooMuch(Place place, String bound) {
    return place.invalid("with all that it includes, the configuration is more than " + bound);
  }
}
