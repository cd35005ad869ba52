package dev.headgate.engine.account;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.MACVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.headgate.engine.internal.heap.HeapShare;
import dev.headgate.engine.net.IpAddress;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Verifies JSON Web Tokens against fixed keys. A key verifies only its own family of algorithms, so
 * a token cannot choose how it is checked. Signatures are slow, so verdicts are remembered; expiry
 * is checked each time. A client that sends many false signatures has no new token checked for the
 * rest of that second. Thread-safe.
 */
public final class Tokens {
  private static final int MAX_TOKEN_CHARS = 8192;
  private static final long MAX_CACHED_BYTES = Math.min(16 << 20, HeapShare.bytes(64));
  private static final long LEEWAY_MILLIS = 5000;
  private static final Verified INVALID = new Verified(Map.of(), 0, Long.MIN_VALUE);

  private record Key(@Nullable String id, @Nullable String algorithm, JWSVerifier verifier) {}

  private record Verified(Map<String, String> claims, long fromMillis, long untilMillis) {}

  private final List<Key> keys = new ArrayList<>();
  private final Forgers forgers = new Forgers();
  private final @Nullable String issuer;
  private final @Nullable String audience;
  private final Cache<String, Verified> verdicts =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(MAX_CACHED_BYTES)
          .<String, Verified>weigher((token, verdict) -> 128 + 4 * token.length())
          .build();

  /**
   * Takes a JSON Web Key Set, and what tokens must name as issuer and audience, if anything.
   *
   * @throws IllegalArgumentException if the set has no key that can be used
   */
  public Tokens(String jwks, @Nullable String issuer, @Nullable String audience) {
    this.issuer = issuer;
    this.audience = audience;
    try {
      for (JWK key : JWKSet.parse(jwks).getKeys()) {
        JWSVerifier verifier = KeyUse.ENCRYPTION.equals(key.getKeyUse()) ? null : verifier(key);
        if (verifier != null) {
          keys.add(
              new Key(
                  key.getKeyID(),
                  key.getAlgorithm() == null ? null : key.getAlgorithm().getName(),
                  verifier));
        }
      }
    } catch (ParseException | JOSEException invalid) {
      throw new IllegalArgumentException(
          "not a usable JSON Web Key Set: "
              + String.valueOf(invalid.getMessage()).replaceFirst("^[\\w.]+Exception: ", ""),
          invalid);
    }
    if (keys.isEmpty()) {
      throw new IllegalArgumentException("the key set has no RSA, EC or symmetric signing key");
    }
  }

  /** The token's claims; none unless it is valid now. */
  Map<String, String> claims(String token, IpAddress client, long nowMillis) {
    Verified verdict = token.length() > MAX_TOKEN_CHARS ? INVALID : verdicts.getIfPresent(token);
    if (verdict == null) {
      if (forgers.isBarred(client, nowMillis)) {
        return Map.of();
      }
      verdict = verify(token, () -> forgers.caught(client, nowMillis));
      verdicts.put(token, verdict);
    }
    return nowMillis >= verdict.fromMillis() && nowMillis < verdict.untilMillis()
        ? verdict.claims()
        : Map.of();
  }

  private Verified verify(String token, Runnable onForgery) {
    try {
      SignedJWT jwt = SignedJWT.parse(token);
      JWTClaimsSet claims = jwt.getJWTClaimsSet();
      if (claims.getExpirationTime() == null
          || (issuer != null && !issuer.equals(claims.getIssuer()))
          || (audience != null && !claims.getAudience().contains(audience))) {
        return INVALID;
      }
      if (!isSigned(jwt)) {
        onForgery.run();
        return INVALID;
      }
      Map<String, String> scalars = new HashMap<>();
      flatten("", claims.toJSONObject(), scalars);
      long from =
          claims.getNotBeforeTime() == null
              ? Long.MIN_VALUE
              : claims.getNotBeforeTime().toInstant().toEpochMilli() - LEEWAY_MILLIS;
      return new Verified(
          Map.copyOf(scalars), from, claims.getExpirationTime().toInstant().toEpochMilli());
    } catch (ParseException | JOSEException | RuntimeException malformed) {
      // The parser lets unchecked exceptions out for some malformed headers, and this is a client's
      // text.
      return INVALID;
    }
  }

  private boolean isSigned(SignedJWT jwt) throws JOSEException {
    String keyId = jwt.getHeader().getKeyID();
    for (Key key : keys) {
      if ((keyId == null || key.id() == null || keyId.equals(key.id()))
          && (key.algorithm() == null
              || key.algorithm().equals(jwt.getHeader().getAlgorithm().getName()))
          && key.verifier().supportedJWSAlgorithms().contains(jwt.getHeader().getAlgorithm())
          && jwt.verify(key.verifier())) {
        return true;
      }
    }
    return false;
  }

  private static @Nullable JWSVerifier verifier(JWK key) throws JOSEException {
    if (key instanceof RSAKey rsa) {
      return new RSASSAVerifier(rsa);
    }
    if (key instanceof ECKey elliptic) {
      return new ECDSAVerifier(elliptic);
    }
    return key instanceof OctetSequenceKey secret ? new MACVerifier(secret) : null;
  }

  private static void flatten(String prefix, Map<?, ?> object, Map<String, String> scalars) {
    object.forEach(
        (name, value) -> {
          if (value instanceof Map<?, ?> nested) {
            flatten(prefix + name + ".", nested, scalars);
          } else if (value instanceof String
              || value instanceof Number
              || value instanceof Boolean) {
            scalars.put(prefix + name, value.toString());
          }
        });
  }
}
