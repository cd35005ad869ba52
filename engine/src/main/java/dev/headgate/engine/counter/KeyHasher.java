package dev.headgate.engine.counter;

import java.security.SecureRandom;
import org.jspecify.annotations.Nullable;

/**
 * SipHash-1-3 under a secret key. Counters know clients only by these hashes, so nobody can aim at
 * another client's counter, and no API key or cookie is stored or sent in the clear.
 */
public record KeyHasher(long k0, long k1) {

  private static final int CHARS_PER_WORD = 4;
  private static final int FINAL_ROUNDS = 3;

  public static KeyHasher random() {
    SecureRandom random = new SecureRandom();
    return new KeyHasher(random.nextLong(), random.nextLong());
  }

  /** Hashes the text's UTF-16LE bytes. */
  public long hash(CharSequence text) {
    return sipHash(text, 0, 0);
  }

  /** Hashes the 16 little-endian bytes of two numbers. */
  public long hash(long a, long b) {
    return sipHash(null, a, b);
  }

  /** Leaves the key out, so that it cannot reach a log. */
  @Override
  public String toString() {
    return "KeyHasher";
  }

  // One loop serves both inputs and the final rounds, so that the state stays in registers.
  private long sipHash(@Nullable CharSequence text, long a, long b) {
    long v0 = k0 ^ 0x736f6d6570736575L;
    long v1 = k1 ^ 0x646f72616e646f6dL;
    long v2 = k0 ^ 0x6c7967656e657261L;
    long v3 = k1 ^ 0x7465646279746573L;
    int words = text == null ? 3 : text.length() / CHARS_PER_WORD + 1;
    for (int i = 0; i < words + FINAL_ROUNDS; i++) {
      long word = 0;
      if (i < words) {
        word = text == null ? word(a, b, i) : word(text, i);
      } else if (i == words) {
        v2 ^= 0xff;
      }
      v3 ^= word;
      v0 += v1;
      v1 = Long.rotateLeft(v1, 13) ^ v0;
      v0 = Long.rotateLeft(v0, 32);
      v2 += v3;
      v3 = Long.rotateLeft(v3, 16) ^ v2;
      v0 += v3;
      v3 = Long.rotateLeft(v3, 21) ^ v0;
      v2 += v1;
      v1 = Long.rotateLeft(v1, 17) ^ v2;
      v2 = Long.rotateLeft(v2, 32);
      v0 ^= word;
    }
    return v0 ^ v1 ^ v2 ^ v3;
  }

  private static long word(long a, long b, int index) {
    return switch (index) {
      case 0 -> a;
      case 1 -> b;
      default -> lengthMark(2L * Long.BYTES);
    };
  }

  private static long word(CharSequence text, int index) {
    int from = index * CHARS_PER_WORD;
    int chars = Math.min(CHARS_PER_WORD, text.length() - from);
    long word = chars < CHARS_PER_WORD ? lengthMark((long) text.length() * Character.BYTES) : 0;
    for (int i = 0; i < chars; i++) {
      word |= (long) text.charAt(from + i) << (i * Character.SIZE);
    }
    return word;
  }

  /** The last word carries the message's length in its top byte. */
  private static long lengthMark(long bytes) {
    return bytes << 56;
  }
}
