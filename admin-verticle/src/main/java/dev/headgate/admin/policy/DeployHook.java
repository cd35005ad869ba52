package dev.headgate.admin.policy;

import dev.headgate.cluster.policy.ActivePolicy;
import java.io.IOException;
import java.util.List;

/**
 * Work that follows each revision, such as writing another system's files. It runs on every admin
 * node: at its start, and after a deploy on any of them. A revision that is quickly followed by
 * another may be skipped.
 */
@FunctionalInterface
public interface DeployHook {

  /**
   * Runs on a worker thread, one call at a time, and may block. A failure makes the deploy's answer
   * {@code partial}, with the exception's message, and the next deploy tries again.
   *
   * @return the files that it wrote, for the deploy's answer
   */
  List<String> deployed(ActivePolicy policy) throws IOException;
}
