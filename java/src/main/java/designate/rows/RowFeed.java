package designate.rows;

import designate.design.Needs;
import designate.parallel.Runner;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ForkJoinTask;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Takes a table's columns to its reader. Whole columns arrive once and serve every pass. A table
 * that is too large for that arrives some rows at a time, and again for each pass.
 *
 * <p>A second thread works on what has arrived while the caller sends more, and then takes one of
 * the two jobs of a pass over whole columns. The jobs are the same on one thread, and so are the
 * results.
 */
public final class RowFeed {
  // Whole columns may take this share of the heap, and at most so many bytes.
  private static final int SHARE_OF_HEAP = 16;
  private static final long MOST_BYTES = 1L << 27;

  private static final int VALUES_AT_ONCE = 1 << 18;
  private static final int FEWEST_ROWS_AT_ONCE = 1024;
  private static final int ROWS_WORTH_A_THREAD = 20_000;

  private final RowReader reader;
  private final int rows;
  private final boolean whole;
  private final boolean twoThreads;
  private final Profile[] profiles;
  // How far each job has come in this pass.
  private final int[] rowsRead;
  private Columns arrived;
  private CompletableFuture<Void> background = CompletableFuture.completedFuture(null);

  // The inputs that place a row in its group, until they have all arrived whole.
  private final BitSet awaitedKeys = new BitSet();

  /** Returns whether a table is small enough to arrive as whole columns. */
  public static boolean fitsWhole(int rows, int inputs) {
    long room = Math.min(MOST_BYTES, Runtime.getRuntime().maxMemory() / SHARE_OF_HEAP);
    return (long) rows * inputs * Double.BYTES <= room;
  }

  /**
   * Prepares to read a number of rows, on one thread or two.
   *
   * @param whole whether the columns will arrive whole
   */
  public RowFeed(RowLayout layout, Needs needs, int rows, boolean whole, int threads) {
    this.rows = rows;
    this.whole = whole;
    boolean large = rows > ROWS_WORTH_A_THREAD;
    twoThreads = threads > 1 && large;
    rowsRead = new int[whole && large ? 2 : 1];
    reader = new RowReader(layout, needs, rows, rowsRead.length);
    profiles = Stream.generate(Profile::new).limit(layout.inputs()).toArray(Profile[]::new);
    arrived = new Columns(profiles.length);
    IntStream.concat(Arrays.stream(layout.keys()), IntStream.of(layout.subset()))
        .filter(input -> input >= 0)
        .forEach(awaitedKeys::set);
  }

  /** Returns the reader. */
  public RowReader reader() {
    return reader;
  }

  /** Returns how many rows should be sent at once, if the columns do not arrive whole. */
  public int rowsAtOnce() {
    return Math.max(FEWEST_ROWS_AT_ONCE, VALUES_AT_ONCE / Math.max(1, profiles.length));
  }

  /**
   * Receives an input's column, or its next rows.
   *
   * @param values doubles with NaN for a missing value, or ints with the smallest int for one
   */
  public void column(int input, Object values) {
    if (rowsRead[0] == 0) {
      profiles[input] = new Profile();
    }
    arrived.set(input, values);
    if (whole) {
      inBackground(() -> arrived.inspect(input, profiles[input]));
      boolean lastKey = awaitedKeys.get(input) && awaitedKeys.cardinality() == 1;
      awaitedKeys.clear(input);
      if (lastKey) {
        inBackground(() -> reader.findGroups(arrived, rows));
      }
    } else {
      arrived.inspect(input, profiles[input]);
    }
  }

  // The work follows whatever is already in the background.
  private void inBackground(Runnable work) {
    if (twoThreads) {
      background = background.thenRunAsync(work, task -> ForkJoinTask.adapt(task).fork());
    } else {
      work.run();
    }
  }

  private void awaitBackground() {
    try {
      background.join();
    } catch (CompletionException failure) {
      // Callers tell a fault in the data, or a lack of memory, by its class.
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    }
  }

  /** Reads the rows that have been received since the last call. */
  public void push(int count) {
    Columns columns = arrived;
    int first = rowsRead[0];
    arrived = new Columns(profiles.length);
    rowsRead[0] += count;
    // Waiting here keeps the rows that have been received from piling up.
    awaitBackground();
    inBackground(
        () -> {
          reader.findGroups(columns, count);
          int done = 0;
          while (done < count) {
            done += reader.read(0, columns, done, first + done, count - done);
          }
        });
  }

  /**
   * Ends a pass over rows that were pushed, or reads on in the whole columns until some time is up.
   * Returns whether more remains to be read.
   */
  public boolean advance(long nanoseconds) {
    long start = System.nanoTime();
    awaitBackground();
    if (!whole) {
      return endPass();
    }
    reader.findGroups(arrived, rows);
    do {
      Runner.each(reader.jobs(), twoThreads, job -> readOn(job, start, nanoseconds));
      if (Arrays.stream(rowsRead, 0, reader.jobs()).allMatch(read -> read == rows) && !endPass()) {
        arrived = new Columns(profiles.length);
        return false;
      }
    } while (System.nanoTime() - start < nanoseconds);
    return true;
  }

  private boolean endPass() {
    Arrays.fill(rowsRead, 0);
    return reader.endPass();
  }

  private void readOn(int job, long start, long nanoseconds) {
    boolean inTime = true;
    while (rowsRead[job] < rows && inTime) {
      int first = rowsRead[job];
      rowsRead[job] += reader.read(job, arrived, first, first, rows - first);
      inTime = System.nanoTime() - start < nanoseconds;
    }
  }

  /** Returns what was seen of each input. */
  public List<Profile> profiles() {
    return List.of(profiles);
  }
}
