package designate.bridge;

/**
 * Collects garbage between fits, when next to nothing is live and that is quick. Left to itself,
 * the collector would run in the middle of a large fit and copy its long arrays.
 */
final class Heap {
  private static final long MOST_GARBAGE = 1L << 27;

  // Another package's data can make a collection slow, and then more garbage must pay for it.
  private static final long BYTES_FOR_MILLISECOND = 1L << 21;

  // R sets this when it starts Java with the collector for which this pays.
  private final boolean collects = Boolean.getBoolean("designate.collect");
  private long limit = MOST_GARBAGE;

  /** Empties the heap if earlier fits have left much in it. */
  void tidy() {
    if (collects && used() > limit) {
      long start = System.currentTimeMillis();
      System.gc();
      long pause = System.currentTimeMillis() - start;
      limit = used() + Math.max(MOST_GARBAGE, pause * BYTES_FOR_MILLISECOND);
    }
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
