package dev.headgate.engine.counter;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeyHasherTest {

  private static final long BYTES_0_TO_7 = 0x0706050403020100L;
  private static final long BYTES_8_TO_15 = 0x0f0e0d0c0b0a0908L;

  private final KeyHasher hasher = new KeyHasher(BYTES_0_TO_7, BYTES_8_TO_15);

  /** The reference inputs (bytes 0, 1, 2...), as OpenSSL's SipHash answers with 1 and 3 rounds. */
  @ParameterizedTest
  @CsvSource({
    "0, dcc40f055801acab",
    "2, 4dd4c74d029bcb82",
    "6, a7229fc5502b0dc5",
    "8, 8e9a298d11959036",
    "14, 345df9c011a15a60",
    "16, 668b907d1add4fcc",
    "62, e094664b15f6b2c3",
    "200, edfa0e8361e83fb7",
  })
  void textMatchesTheReferenceVectors(int bytes, String expected) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < bytes; i += 2) {
      text.append((char) (i | ((i + 1) << 8)));
    }
    assertThat(littleEndianHex(hasher.hash(text))).isEqualTo(expected);
  }

  @Test
  void twoNumbersMatchTheReferenceVector() {
    assertThat(littleEndianHex(hasher.hash(BYTES_0_TO_7, BYTES_8_TO_15)))
        .isEqualTo("668b907d1add4fcc");
  }

  @Test
  void randomKeysDifferAndAreNotPrinted() {
    KeyHasher random = KeyHasher.random();
    assertThat(random.hash("client")).isNotEqualTo(KeyHasher.random().hash("client"));
    assertThat(random.toString()).doesNotContain(Long.toString(random.k0()));
  }

  private static String littleEndianHex(long hash) {
    return HexFormat.of().toHexDigits(Long.reverseBytes(hash));
  }
}
