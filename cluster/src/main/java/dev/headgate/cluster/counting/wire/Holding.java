package dev.headgate.cluster.counting.wire;

import dev.headgate.engine.counter.Limit;

/**
 * How many concurrency slots of one key an event loop holds. It cannot know what became of the
 * charges that are still on their way, so it gives a range.
 */
public record Holding(CountId id, Limit limit, long atLeast, long atMost) {}
