package dev.headgate.cluster.net;

import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Objects;
import javax.net.ssl.X509KeyManager;

/** A certificate chain and the private key that belongs to it. */
record Credentials(List<X509Certificate> chain, PrivateKey key) {

  static Credentials fromPem(Vertx vertx, byte[] certificates, byte[] key)
      throws GeneralSecurityException {
    X509KeyManager keys;
    try {
      keys =
          (X509KeyManager)
              new PemKeyCertOptions()
                  .setCertValue(Buffer.buffer(certificates))
                  .setKeyValue(Buffer.buffer(key))
                  .getKeyManagerFactory(vertx)
                  .getKeyManagers()[0];
    } catch (Exception e) { // Vert.x declares nothing narrower.
      throw new GeneralSecurityException(
          "expected a PEM certificate chain and an unencrypted PEM key (" + e.getMessage() + ")",
          e);
    }
    for (String algorithm : List.of("RSA", "EC")) {
      String alias = keys.chooseServerAlias(algorithm, null, null);
      if (alias != null) {
        Credentials credentials =
            new Credentials(
                List.of(keys.getCertificateChain(alias)),
                Objects.requireNonNull(keys.getPrivateKey(alias)));
        credentials.requireMatch();
        return credentials;
      }
    }
    throw new GeneralSecurityException("expected an RSA or EC key that belongs to the certificate");
  }

  /** A renewal replaces two files, and between the two they do not match. */
  private void requireMatch() throws GeneralSecurityException {
    Signature signature =
        Signature.getInstance(
            key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
    signature.initSign(key);
    byte[] signed = signature.sign();
    signature.initVerify(chain.get(0).getPublicKey());
    if (!signature.verify(signed)) {
      throw new GeneralSecurityException("the key does not belong to the certificate");
    }
  }
}
