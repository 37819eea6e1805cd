package designate.rows;

import designate.design.Census;
import designate.design.Needs;
import designate.parallel.Worker;
import designate.sharing.SharedLoops;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes a table's columns to its reader. Whole columns arrive once and serve every pass. A table
 * that is too large for that arrives in batches, and again for each pass.
 *
 * <p>A second thread works on what has arrived while the caller sends more, and then shares the
 * passes. The work is split in the same way on one thread, so results do not change.
 */
public final class RowFeed implements AutoCloseable {
  // Whole columns may take this share of the heap, and at most so many bytes. Beyond that, a fit
  // would outgrow the space for new data, and the collector would copy them.
  private static final int SHARE_OF_HEAP = 16;
  private static final long MOST_BYTES = 1L << 27;

  private static final int VALUES_IN_BATCH = 1 << 18;
  private static final int FEWEST_IN_BATCH = 1024;
  private static final int MANY_IDS = 1 << 16;
  private static final int ROWS_WORTH_A_THREAD = 20_000;

  private final RowReader reader;
  private final int rows;
  private final boolean whole;
  private final @Nullable Worker worker;
  private final int clusterInput;
  private final Profile[] profiles;
  private final int[] rowsRead = new int[RowReader.MOST_LANES];
  private Columns arrived;
  private int idWidth = -1;
  private boolean grouped;
  private boolean unfinished = true;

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
    worker = threads > 1 && large ? new Worker() : null;
    clusterInput = layout.keys()[Census.Key.CLUSTER.code()];
    reader = new RowReader(layout, needs, rows, whole, whole && large);
    profiles = new Profile[layout.inputs()];
    for (int input = 0; input < profiles.length; input++) {
      profiles[input] = new Profile();
    }
    arrived = new Columns(profiles.length);
  }

  /** Returns the reader. */
  public RowReader reader() {
    return reader;
  }

  /** Returns how many rows a batch should have. */
  public int batchRows() {
    return Math.max(FEWEST_IN_BATCH, VALUES_IN_BATCH / Math.max(1, profiles.length));
  }

  /**
   * Receives an input's column, or its next batch.
   *
   * @param values doubles with NaN for a missing value, or ints with the smallest int for one
   */
  public void column(int input, Object values) {
    if (rowsRead[0] == 0) {
      profiles[input] = new Profile();
    }
    Profile profile = profiles[input];
    Columns columns = arrived;
    columns.set(input, values);
    if (whole && worker != null && worker.isIdle()) {
      worker.submit(() -> columns.inspect(input, profile));
    } else {
      columns.inspect(input, profile);
    }
    if (whole && !grouped && reader.canFindGroups(columns)) {
      grouped = true;
      inBackground(() -> reader.findGroups(columns, rows, measureIds()));
    }
  }

  // Only ids that lie close together tell anything of the clusters' number.
  private int measureIds() {
    double range = profiles[clusterInput].high() - profiles[clusterInput].low();
    return range >= 0 && range < rows ? (int) range + 1 : 0;
  }

  private void inBackground(Runnable job) {
    if (worker == null) {
      job.run();
    } else {
      worker.submit(job);
    }
  }

  /** Reads the batch that has been received. */
  public void push(int count) {
    Columns batch = arrived;
    int first = rowsRead[0];
    arrived = new Columns(profiles.length);
    rowsRead[0] += count;
    if (clusterInput >= 0 && idWidth < 0) {
      idWidth = measureIds();
    }
    // With many clusters the second thread has the more to do, so the caller finds the groups.
    if (idWidth > MANY_IDS) {
      reader.findGroups(batch, count, idWidth);
    }
    inBackground(() -> readBatch(batch, first, count));
  }

  private void readBatch(Columns batch, int first, int count) {
    if (clusterInput >= 0 && idWidth <= MANY_IDS) {
      reader.findGroups(batch, count, idWidth);
    }
    int done = 0;
    while (done < count) {
      done += reader.read(0, batch, done, first + done, count - done);
    }
  }

  /**
   * Ends a pass over the batches, or reads on in the whole columns until some time is up. Returns
   * whether more remains to be read.
   */
  public boolean advance(long nanoseconds) {
    long start = System.nanoTime();
    if (worker == null) {
      readOn(start, nanoseconds);
    } else {
      countGroupedRows();
      worker.await();
      SharedLoops loops = new SharedLoops();
      worker.submit(loops::help);
      loops.lead(() -> readOn(start, nanoseconds));
    }
    return unfinished;
  }

  // The first pass follows behind the second thread while that is still finding groups. It takes
  // only full chunks, so that they are the same as if it had waited.
  private void countGroupedRows() {
    int ready = arrived.groupedRows();
    while (whole && ready < rows && ready - rowsRead[0] >= RowReader.VALUES_IN_CHUNK) {
      rowsRead[0] += reader.read(0, arrived, rowsRead[0], rowsRead[0], ready - rowsRead[0]);
      ready = arrived.groupedRows();
    }
  }

  private void readOn(long start, long nanoseconds) {
    do {
      int lanes = reader.lanes();
      if (whole) {
        SharedLoops.each(lanes, lane -> readLane(lane, start, nanoseconds));
      }
      if (!whole || haveEnded(lanes)) {
        Arrays.fill(rowsRead, 0);
        unfinished = reader.endPass();
      }
    } while (whole && unfinished && System.nanoTime() - start < nanoseconds);
    arrived = unfinished ? arrived : new Columns(profiles.length);
  }

  private boolean haveEnded(int lanes) {
    boolean ended = true;
    for (int lane = 0; lane < lanes; lane++) {
      ended &= rowsRead[lane] == rows;
    }
    return ended;
  }

  private void readLane(int lane, long start, long nanoseconds) {
    int first = rowsRead[lane];
    boolean inTime = true;
    while (first < rows && inTime) {
      first += reader.read(lane, arrived, first, first, rows - first);
      inTime = System.nanoTime() - start < nanoseconds;
    }
    rowsRead[lane] = first;
  }

  /** Returns what was seen of each input. */
  public List<Profile> profiles() {
    return List.of(profiles);
  }

  @Override
  public void close() {
    if (worker != null) {
      worker.close();
    }
  }
}
