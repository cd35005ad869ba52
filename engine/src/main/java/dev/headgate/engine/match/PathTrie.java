package dev.headgate.engine.match;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A radix tree from paths and path prefixes to entries. It ignores case. */
final class PathTrie<T> {
  /** Longer keys count as prefixes, which bounds the depth of the tree. */
  private static final int MAX_KEY_LENGTH = 200;

  /** The entry at {@code position} needs a path that is, or starts with, {@code text}. */
  record Key(String text, boolean exact, int position) {
    static Key of(Anchor anchor, int position) {
      String text = anchor.text();
      StringBuilder key = new StringBuilder();
      // Case outside the basic plane is not a matter of single chars, so a key stops there too.
      for (int i = 0;
          i < Math.min(text.length(), MAX_KEY_LENGTH) && !Character.isSurrogate(text.charAt(i));
          i++) {
        key.append(fold(text.charAt(i)));
      }
      return new Key(key.toString(), anchor.exact() && key.length() == text.length(), position);
    }
  }

  /** Any key at or below this node; they all agree on the first {@code depth} characters. */
  private final String key;

  private final int depth;
  private final Candidates<T> ifStartsHere;
  private final Candidates<T> ifEndsHere;
  private final char[] branches;
  private final List<PathTrie<T>> children = new ArrayList<>();

  /** Builds the tree for some keys. The caller adds {@code inherited} to every lookup's result. */
  PathTrie(List<Key> keys, Candidates<T> inherited) {
    key = keys.get(0).text();
    depth = keys.stream().mapToInt(other -> sharedLength(key, other.text())).min().orElseThrow();
    ifStartsHere = here(keys, depth, false, inherited);
    Candidates<T> passedOn = ifStartsHere.isEmpty() ? inherited : ifStartsHere;
    ifEndsHere = here(keys, depth, true, passedOn);
    Map<Character, List<Key>> below = new TreeMap<>();
    for (Key longer : keys) {
      if (longer.text().length() > depth) {
        below.computeIfAbsent(longer.text().charAt(depth), c -> new ArrayList<>()).add(longer);
      }
    }
    branches = new char[below.size()];
    for (Map.Entry<Character, List<Key>> branch : below.entrySet()) {
      branches[children.size()] = branch.getKey();
      children.add(new PathTrie<>(branch.getValue(), passedOn));
    }
  }

  private static <T> Candidates<T> here(
      List<Key> keys, int depth, boolean exact, Candidates<T> wider) {
    Candidates<T> own =
        wider.at(
            keys.stream()
                .filter(key -> key.text().length() == depth && key.exact() == exact)
                .mapToInt(Key::position));
    return own.isEmpty() ? own : own.inheriting(wider);
  }

  /** Adds the entries whose keys fit the path to those already found. */
  Candidates<T> addTo(Candidates<T> alreadyFound, String path) {
    Candidates<T> found = alreadyFound;
    PathTrie<T> node = this;
    int at = 0;
    while (node.depth <= path.length()) {
      for (; at < node.depth; at++) {
        char c = path.charAt(at);
        if (c != node.key.charAt(at) && fold(c) != node.key.charAt(at)) {
          return found;
        }
      }
      found = found.union(node.ifStartsHere);
      if (at == path.length()) {
        return found.union(node.ifEndsHere);
      }
      int branch = Arrays.binarySearch(node.branches, fold(path.charAt(at++)));
      if (branch < 0) {
        break;
      }
      node = node.children.get(branch);
    }
    return found;
  }

  private static int sharedLength(String a, String b) {
    int length = 0;
    while (length < Math.min(a.length(), b.length()) && a.charAt(length) == b.charAt(length)) {
      length++;
    }
    return length;
  }

  private static char fold(char c) {
    return Character.toLowerCase(c < 0x80 ? c : Character.toUpperCase(c));
  }
}
