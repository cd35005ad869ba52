package dev.headgate.engine.ruleset;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One rule, in whichever form it was written.
 *
 * @param name its own, or else its place, such as {@code my-list[2]}
 * @param first where it starts; null if it does nothing
 * @param steps all that can be reached from there
 */
record Script(
    String name, @Nullable Step first, List<Step> steps, boolean tracked, boolean logged) {}
