package dev.headgate.admin.store;

import dev.headgate.admin.http.ApiException;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.PolicyFeed;
import dev.headgate.cluster.policy.StoredJson.NewerFormatException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds a revision's content wherever it is, and keeps a copy here. It blocks, on any thread. */
final class Archive {
  private static final Logger log = LoggerFactory.getLogger(Archive.class);

  private final PolicyFeed feed;
  private final Contents contents;
  private final Peers peers;

  Archive(PolicyFeed feed, Contents contents, Peers peers) {
    this.feed = feed;
    this.contents = contents;
    this.peers = peers;
  }

  Optional<PolicyContent> find(String hash) {
    try {
      Optional<PolicyContent> own = contents.read(hash);
      if (own.isPresent()) {
        return own;
      }
    } catch (NewerFormatException e) {
      throw StateFile.unusable(contents.path(hash), e);
    } catch (IOException e) {
      log.error("{}: {}; looking for another copy", contents.path(hash), UserFiles.reason(e));
    }
    Optional<PolicyContent> found =
        feed.current()
            .map(active -> active.revision().content())
            .filter(enforced -> enforced.hash().equals(hash))
            .or(() -> peers.offered(hash))
            .or(() -> fromAny(new ArrayList<>(peers.otherAdmins()), hash));
    found.ifPresent(this::keep);
    return found;
  }

  /** Copies what this node has missed, so that the history outlives the admin that made it. */
  boolean complete(Set<String> hashes) {
    List<Member> admins = new ArrayList<>(peers.otherAdmins());
    int asked = admins.size();
    for (String hash : hashes) {
      if (!admins.isEmpty()
          && !contents.has(hash)
          && !fromAny(admins, hash).map(this::keep).orElse(true)) {
        return false;
      }
    }
    return admins.size() == asked;
  }

  /** An admin that does not answer is taken off the list. */
  private Optional<PolicyContent> fromAny(List<Member> admins, String hash) {
    for (Member admin : List.copyOf(admins)) {
      try {
        Optional<PolicyContent> found = peers.fetch(admin, hash);
        if (found.isPresent()) {
          return found;
        }
      } catch (ApiException silent) {
        admins.remove(admin);
      }
    }
    return Optional.empty();
  }

  /** False if the disk cannot take it, which the data directory has logged. */
  private boolean keep(PolicyContent content) {
    try {
      contents.write(content);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
