package dev.headgate.limiter.simulation;

/** One kind of simulated client, with the promises that the cluster makes to it. */
interface Clients {
  void start();

  /** Makes the checks that need a quiet cluster. */
  void finish();
}
