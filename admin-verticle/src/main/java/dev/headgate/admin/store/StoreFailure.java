package dev.headgate.admin.store;

import dev.headgate.admin.http.ApiException;
import dev.headgate.cluster.files.UserFiles;
import java.io.IOException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The ways in which the store lets a caller down through no fault of theirs. */
final class StoreFailure {
  private static final Logger log = LoggerFactory.getLogger(StoreFailure.class);

  private StoreFailure() {}

  static ApiException notSaved(IOException cause) {
    String details =
        "cannot write to the data directory: " + UserFiles.reason(cause) + "; nothing was changed";
    return new ApiException(507, "not saved", details);
  }

  static ApiException unreachable(Exception cause) {
    log.debug("The cluster did not answer", cause);
    return unavailable(
        "the cluster did not answer in time; see whether the change was made, and try again");
  }

  static ApiException unavailable(String details) {
    return new ApiException(503, "unavailable", details);
  }
}
