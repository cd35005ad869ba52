package dev.headgate.engine.ruleset;

import dev.headgate.engine.counter.Counters;
import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.net.IpAddress;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * What a rule set counts with.
 *
 * @param clients names an address as the policy counts it: itself, or its network
 * @param failsClosed whether to stop when counters are out of reach; otherwise no limit is broken
 */
public record Means(
    Counters counters,
    KeyHasher hasher,
    LongSupplier clockMillis,
    Function<IpAddress, String> clients,
    boolean failsClosed) {}
