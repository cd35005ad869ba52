package dev.headgate.cluster.net;

import java.net.Socket;
import java.security.Principal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedKeyManager;
import org.jspecify.annotations.Nullable;

/**
 * A server's credentials, replaceable while it runs. A handshake asks for an alias, then the key,
 * then the chain; the alias names a generation, so a swap in between cannot mix two of them.
 */
final class SwappableKeyManager extends X509ExtendedKeyManager {

  private record Generation(int number, Credentials current, Credentials previous) {
    String alias() {
      return Integer.toString(number);
    }
  }

  private volatile Generation generation;

  SwappableKeyManager(Credentials first) {
    generation = new Generation(0, first, first);
  }

  synchronized void swap(Credentials next) {
    generation = new Generation(generation.number() + 1, next, generation.current());
  }

  @Override
  public String @Nullable [] getServerAliases(String keyType, Principal @Nullable [] issuers) {
    Generation now = generation;
    return now.current().key().getAlgorithm().equals(keyType) ? new String[] {now.alias()} : null;
  }

  @Override
  public @Nullable String chooseServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable Socket socket) {
    String[] aliases = getServerAliases(keyType, issuers);
    return aliases == null ? null : aliases[0];
  }

  @Override
  public @Nullable String chooseEngineServerAlias(
      String keyType, Principal @Nullable [] issuers, @Nullable SSLEngine engine) {
    return chooseServerAlias(keyType, issuers, null);
  }

  @Override
  public X509Certificate[] getCertificateChain(String alias) {
    return named(alias).chain().toArray(X509Certificate[]::new);
  }

  @Override
  public PrivateKey getPrivateKey(String alias) {
    return named(alias).key();
  }

  @Override
  public String @Nullable [] getClientAliases(String keyType, Principal[] issuers) {
    return null;
  }

  @Override
  public @Nullable String chooseClientAlias(String[] keyTypes, Principal[] issuers, Socket socket) {
    return null;
  }

  private Credentials named(String alias) {
    Generation now = generation;
    return now.alias().equals(alias) ? now.current() : now.previous();
  }
}
