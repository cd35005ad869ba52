package dev.headgate.cli.replay;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.LongSupplier;

/** A progress bar, which appears once a run has taken a second and leaves no trace. */
final class Progress {
  private static final long FIRST_NANOS = 1_000_000_000;
  private static final long REDRAW_NANOS = 100_000_000;
  private static final int STEPS_BETWEEN_LOOKS = 4096;
  private static final int WIDTH = 30;

  private final PrintWriter out;
  private final LongSupplier clockNanos;
  private long drawAtNanos;
  private String activity = "";
  private long total;
  private long done;
  private long lookAt;
  private int drawnChars;

  Progress(PrintWriter out, LongSupplier clockNanos) {
    this.out = out;
    this.clockNanos = clockNanos;
    this.drawAtNanos = clockNanos.getAsLong() + FIRST_NANOS;
  }

  /** Silent unless stderr is a terminal. */
  static Progress onTerminal(PrintWriter err) {
    return new Progress(
        isTerminal() ? err : new PrintWriter(Writer.nullWriter()), System::nanoTime);
  }

  /**
   * Java has a console only if stdout is a terminal too, which it is not in {@code suggest > f}.
   */
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    try {
      String device = Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString();
      return device.startsWith("/dev/pts/") || device.startsWith("/dev/tty");
    } catch (IOException | UnsupportedOperationException notLinux) {
      return System.console() != null;
    }
  }

  /** A total of 0 stands for an unknown number of bytes. */
  void start(String newActivity, long newTotal) {
    activity = newActivity;
    total = newTotal;
    done = 0;
    lookAt = 0;
  }

  void advance(long steps) {
    done += steps;
    if (done >= lookAt) {
      lookAt = done + STEPS_BETWEEN_LOOKS;
      long now = clockNanos.getAsLong();
      if (now - drawAtNanos >= 0) {
        drawAtNanos = now + REDRAW_NANOS;
        draw(activity + " " + (total == 0 ? (done >> 20) + " MB" : bar()));
      }
    }
  }

  /** Advances by each byte that is read. */
  InputStream watch(InputStream source) {
    return new FilterInputStream(source) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        advance(Math.max(0, count));
        return count;
      }
    };
  }

  void finish() {
    if (drawnChars > 0) {
      draw(" ".repeat(drawnChars) + "\r");
      drawnChars = 0;
    }
  }

  private String bar() {
    // A log may grow while it is read.
    int percent = (int) (Math.min(done, total) * 100 / total);
    int filled = percent * WIDTH / 100;
    return "[" + "#".repeat(filled) + "-".repeat(WIDTH - filled) + "] " + percent + "%";
  }

  private void draw(String line) {
    out.print("\r" + line);
    out.flush();
    drawnChars = line.length();
  }
}
