package designate.bridge;

/**
 * Collects garbage between fits, when next to nothing is live and that is quick. Left to itself,
 * the collector would run in the middle of a large fit and copy its long arrays.
 */
final class Heap {
  private static final long MOST_GARBAGE = 1L << 27;

  // A fit that makes less than this is copied in less time than a full collection takes.
  private static final long SMALL_FIT = 3L << 25;

  // Another package's data can make a collection slow, and then more garbage must pay for it.
  private static final long BYTES_FOR_MILLISECOND = 1L << 21;

  // R sets this when it starts Java with the collector for which this pays.
  private final boolean collects = Boolean.getBoolean("designate.collect");
  private long limit = MOST_GARBAGE;
  private long usedBefore;

  /** Empties the heap if it holds much, and the last fit was large. */
  void tidy() {
    long growth = used() - usedBefore;
    if (collects && used() > limit && (growth < 0 || growth > SMALL_FIT)) {
      long start = System.currentTimeMillis();
      System.gc();
      long pause = System.currentTimeMillis() - start;
      limit = used() + Math.max(MOST_GARBAGE, pause * BYTES_FOR_MILLISECOND);
    }
    usedBefore = used();
  }

  private static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
