package dev.headgate.rules.internal.transit;

/** What one connection or HTTP/2 stream holds of the {@link TransitBudget}. For its event loop. */
public final class Account {
  /** The window of every flow while the budget is short. */
  public static final int MIN_WINDOW_BYTES = 4 * 1024;

  private static final int MAX_WINDOW_BYTES = 128 * 1024;

  /** So little is part of a connection's fixed cost, and closing it would gain nothing. */
  public static final int FREE_BYTES = 2 * 1024;

  /** The objects around a piece of a body, which outweigh a small one many times. */
  private static final int CHUNK_OVERHEAD_BYTES = 256;

  private static final double PLENTY_BELOW_LOAD = 1.0 / 8;
  private static final double SHORT_FROM_LOAD = 1.0 / 2;
  private static final int SENT_BYTES_PER_WINDOW_BYTE = 64;

  private final LoopAccounts loop;
  private final Runnable onEviction;
  private long heldBytes;
  private long sentBytes;
  private boolean closed;

  Account(LoopAccounts loop, Runnable onEviction) {
    this.loop = loop;
    this.onEviction = onEviction;
  }

  /** The memory that a piece of a body takes. */
  public static int weigh(int chunkBytes) {
    return chunkBytes == 0 ? 0 : chunkBytes + CHUNK_OVERHEAD_BYTES;
  }

  /** An account on the same event loop. */
  public Account openAnother(Runnable onItsEviction) {
    return new Account(loop, onItsEviction);
  }

  /** Never refuses, since the bytes are there already. */
  public void add(long bytes) {
    long before = countedBytes();
    heldBytes += bytes;
    if (countedBytes() != before) {
      loop.changed(this, before, countedBytes());
    }
  }

  public void remove(long bytes) {
    add(-bytes);
  }

  /** Something has moved, so the account is not stalled. */
  public void progressed() {
    if (countedBytes() > 0) {
      loop.moveToBack(this);
    }
  }

  public boolean hasPlenty() {
    return loop.load() < PLENTY_BELOW_LOAD;
  }

  public boolean isBudgetOverdrawn() {
    return loop.load() > 1;
  }

  /** Runs the action once this event loop has made what room it can. */
  public void afterEviction(Runnable action) {
    loop.afterEviction(action);
  }

  /** Gives everything back. What is added or removed later no longer counts. */
  public void close() {
    remove(heldBytes);
    closed = true;
  }

  void sent(long bytes) {
    sentBytes += bytes;
    progressed();
  }

  /** How many bytes may wait for a peer before their source is paused. */
  int windowBytes() {
    return windowBytes(loop.load());
  }

  /** Between plenty and shortage, a flow earns its window by what its peer has taken so far. */
  int windowBytes(double load) {
    if (load < PLENTY_BELOW_LOAD) {
      return MAX_WINDOW_BYTES;
    }
    long earned = load < SHORT_FROM_LOAD ? sentBytes / SENT_BYTES_PER_WINDOW_BYTE : 0;
    return (int) Math.max(MIN_WINDOW_BYTES, Math.min(earned, MAX_WINDOW_BYTES));
  }

  LoopAccounts loop() {
    return loop;
  }

  void evict() {
    close();
    onEviction.run();
  }

  private long countedBytes() {
    return closed || heldBytes <= FREE_BYTES ? 0 : heldBytes;
  }
}
