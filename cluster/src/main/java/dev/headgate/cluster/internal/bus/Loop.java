package dev.headgate.cluster.internal.bus;

/**
 * All that the counting code knows of time and the network, so that a simulation can stand in for
 * both. The transport is called from the scheduler's tasks, and calls back among them.
 */
public interface Loop extends Scheduler, Transport {}
