package dev.headgate.cluster.policy;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.NamedFiles;
import dev.headgate.engine.policy.Policy;
import dev.headgate.engine.policy.PolicyReader;

/** A revision made ready to enforce. All verticles of a process share one. */
public record ActivePolicy(Revision revision, Policy policy, CompiledPolicy compiled) {

  static ActivePolicy compile(Revision revision, KeyHasher hasher, NamedFiles local) {
    Policy policy =
        PolicyReader.read(
            Document.of(revision.policy()), new CarriedFiles(revision.content().files(), local));
    return new ActivePolicy(revision, policy, CompiledPolicy.of(policy, hasher));
  }
}
