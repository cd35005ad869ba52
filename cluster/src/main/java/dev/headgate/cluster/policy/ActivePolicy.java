package dev.headgate.cluster.policy;

import dev.headgate.engine.counter.KeyHasher;

/**
 * A revision made ready to enforce. All verticles of a process share one. Once the engine compiles
 * policies, {@code Policy policy()} and {@code CompiledPolicy compiled()} replace the hasher.
 */
public record ActivePolicy(Revision revision, KeyHasher hasher) {

  static ActivePolicy compile(Revision revision, KeyHasher hasher) {
    return new ActivePolicy(revision, hasher);
  }
}
