package dev.headgate.engine.counter;

import java.util.Arrays;

/**
 * One partition's pool of blocks of longs, cut from one array. A block is named by its offset,
 * which is never {@link #NONE}. Freed blocks are chained through their first word, by the largest
 * power of two that they hold.
 */
final class Slab {

  static final int NONE = 0;
  static final int MAX_BLOCK_WORDS = 128;

  private static final long[] EMPTY = {};

  private final Budget wordBudget;
  private final int[] freeBlocks = new int[sizeClass(MAX_BLOCK_WORDS) + 1];
  private long[] words = EMPTY;
  private int top = NONE + 1;
  private int wordsInUse;

  Slab(Budget wordBudget) {
    this.wordBudget = wordBudget;
  }

  /** The array, until the next allocation. */
  long[] words() {
    return words;
  }

  /** Returns a block of a power of two of words, or {@link #NONE} if the budget is spent. */
  int allocate(int blockWords) {
    int block = freeBlocks[sizeClass(blockWords)];
    if (block == NONE) {
      return top + blockWords <= words.length || grow(blockWords) ? cut(blockWords) : NONE;
    }
    freeBlocks[sizeClass(blockWords)] = (int) words[block];
    wordsInUse += blockWords;
    return block;
  }

  /** Returns a block of any size from the end of the array, which must have room for it. */
  int cut(int blockWords) {
    wordsInUse += blockWords;
    top += blockWords;
    return top - blockWords;
  }

  void free(int block, int blockWords) {
    words[block] = freeBlocks[sizeClass(blockWords)];
    freeBlocks[sizeClass(blockWords)] = block;
    wordsInUse -= blockWords;
  }

  boolean mostlyFree() {
    return wordsInUse < words.length / 2;
  }

  /** Starts on an array just big enough for so many words, which the caller then copies in. */
  long[] restart(int neededWords) {
    long[] old = words;
    words = neededWords == 0 ? EMPTY : new long[neededWords + 1];
    wordBudget.giveBack(old.length - words.length);
    Arrays.fill(freeBlocks, NONE);
    top = NONE + 1;
    wordsInUse = 0;
    return old;
  }

  /** Steps shrink with the budget, so that its last words do not lie unused in a few partitions. */
  private boolean grow(int blockWords) {
    long left = Math.max(0, wordBudget.left());
    long spare = Math.min(words.length / 4, Math.max(words.length / 32, left / Partitions.COUNT));
    int moreWords = blockWords + 1 + (int) Math.min(spare, left / 4);
    if (!wordBudget.take(moreWords)) {
      return false;
    }
    words = Arrays.copyOf(words, words.length + moreWords);
    return true;
  }

  private static int sizeClass(int blockWords) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(blockWords);
  }
}
