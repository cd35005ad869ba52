package dev.headgate.formats.logs;

/** One way of writing a request on a line. */
interface LineFormat {
  /**
   * Fills in the draft.
   *
   * @return false for a sound line about something other than a request
   */
  boolean read(String line, Draft draft) throws UnreadableLineException;

  /** Whether the lines read so far had this detail. */
  boolean records(Detail detail);
}
