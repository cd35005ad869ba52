package dev.headgate.cluster.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.net.PfxOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.KeyStore;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import java.util.Set;

/**
 * Mutual TLS from a shared secret. Every node derives the same Ed25519 key and self-signed
 * certificate, presents it, and trusts nothing else. Session keys still come from a fresh exchange,
 * so a leaked secret does not open recorded traffic.
 */
final class BusCertificate {
  private static final String ALGORITHM = "Ed25519";

  /** The store never leaves memory, but its format wants a password. */
  private static final String PASSWORD = "headgate";

  private static final int INTEGER = 0x02;
  private static final int BIT_STRING = 0x03;
  private static final int OBJECT_ID = 0x06;
  private static final int UTF8_STRING = 0x0c;
  private static final int UTC_TIME = 0x17;
  private static final int GENERALIZED_TIME = 0x18;
  private static final int SEQUENCE = 0x30;
  private static final int SET = 0x31;
  private static final byte[] ED25519_ID = {0x2b, 0x65, 0x70};
  private static final byte[] COMMON_NAME_ID = {0x55, 0x04, 0x03};

  private BusCertificate() {}

  static void install(byte[] seed, EventBusOptions bus) {
    PfxOptions store = new PfxOptions().setPassword(PASSWORD).setValue(keyStore(seed));
    bus.setSsl(true)
        .setEnabledSecureTransportProtocols(Set.of("TLSv1.3"))
        .setKeyCertOptions(store)
        .setTrustOptions(store)
        .setTrustAll(false)
        .setClientAuth(ClientAuth.REQUIRED);
  }

  private static Buffer keyStore(byte[] seed) {
    try {
      KeyPair pair = keyPair(seed);
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(null, null);
      Certificate[] chain = {selfSigned(pair)};
      store.setKeyEntry("bus", pair.getPrivate(), PASSWORD.toCharArray(), chain);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      store.store(bytes, PASSWORD.toCharArray());
      return Buffer.buffer(bytes.toByteArray());
    } catch (GeneralSecurityException | IOException e) {
      throw new IllegalStateException("this JVM cannot make an Ed25519 certificate", e);
    }
  }

  /** Java computes a public key only while it generates a pair, so the seed poses as chance. */
  private static KeyPair keyPair(byte[] seed) throws GeneralSecurityException {
    KeyPairGenerator generator = KeyPairGenerator.getInstance(ALGORITHM);
    generator.initialize(
        NamedParameterSpec.ED25519,
        new SecureRandom() {
          @Override
          public void nextBytes(byte[] bytes) {
            System.arraycopy(seed, 0, bytes, 0, bytes.length);
          }
        });
    KeyPair pair = generator.generateKeyPair();
    if (!Arrays.equals(seed, ((EdECPrivateKey) pair.getPrivate()).getBytes().orElse(null))) {
      throw new GeneralSecurityException("the generator did not take its key from the seed");
    }
    return pair;
  }

  /** The smallest certificate of RFC 5280, valid whatever a node's clock says. */
  private static Certificate selfSigned(KeyPair pair) throws GeneralSecurityException {
    byte[] algorithm = der(SEQUENCE, der(OBJECT_ID, ED25519_ID));
    byte[] commonName =
        der(SEQUENCE, der(OBJECT_ID, COMMON_NAME_ID), text(UTF8_STRING, "headgate"));
    byte[] name = der(SEQUENCE, der(SET, commonName));
    byte[] validity =
        der(SEQUENCE, text(UTC_TIME, "700101000000Z"), text(GENERALIZED_TIME, "99991231235959Z"));
    byte[] serial = der(INTEGER, new byte[] {1});
    byte[] signed =
        der(SEQUENCE, serial, algorithm, name, validity, name, pair.getPublic().getEncoded());
    Signature signer = Signature.getInstance(ALGORITHM);
    signer.initSign(pair.getPrivate());
    signer.update(signed);
    byte[] signature = der(BIT_STRING, new byte[] {0}, signer.sign());
    return CertificateFactory.getInstance("X.509")
        .generateCertificate(new ByteArrayInputStream(der(SEQUENCE, signed, algorithm, signature)));
  }

  private static byte[] text(int tag, String value) {
    return der(tag, value.getBytes(US_ASCII));
  }

  /** Nothing here is as long as 256 bytes. */
  private static byte[] der(int tag, byte[]... parts) {
    int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(tag);
    if (length >= 0x80) {
      out.write(0x81);
    }
    out.write(length);
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
