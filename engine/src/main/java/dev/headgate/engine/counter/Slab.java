package dev.headgate.engine.counter;

import java.util.Arrays;

/**
 * One partition's pool of blocks, each a power of two of longs, cut from one array. A block is
 * named by its offset, which is never {@link #NONE}. Freed blocks are chained by size through their
 * first word.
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

  /** Returns a block, or {@link #NONE} if the budget is spent. */
  int allocate(int blockWords) {
    int block = freeBlocks[sizeClass(blockWords)];
    if (block != NONE) {
      freeBlocks[sizeClass(blockWords)] = (int) words[block];
    } else if (top + blockWords <= words.length || grow(blockWords + 1 + words.length / 4)) {
      block = top;
      top += blockWords;
    } else {
      return NONE;
    }
    wordsInUse += blockWords;
    return block;
  }

  void free(int block, int blockWords) {
    words[block] = freeBlocks[sizeClass(blockWords)];
    freeBlocks[sizeClass(blockWords)] = block;
    wordsInUse -= blockWords;
  }

  boolean mostlyFree() {
    return wordsInUse < words.length / 2;
  }

  /** Starts on an array just big enough for the blocks in use, which the caller then copies in. */
  long[] restart() {
    long[] old = words;
    words = wordsInUse == 0 ? EMPTY : new long[wordsInUse + 1];
    wordBudget.giveBack(old.length - words.length);
    Arrays.fill(freeBlocks, NONE);
    top = NONE + 1;
    wordsInUse = 0;
    return old;
  }

  private boolean grow(int moreWords) {
    if (!wordBudget.take(moreWords)) {
      return false;
    }
    words = Arrays.copyOf(words, words.length + moreWords);
    return true;
  }

  private static int sizeClass(int blockWords) {
    return Integer.numberOfTrailingZeros(blockWords);
  }
}
