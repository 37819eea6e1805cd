package designate.parallel;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * How far some work has come, for another thread that waits for it and may want it stopped. Long
 * loops call {@link #report}, which does nothing if nobody is waiting.
 */
public final class Progress {
  /** The parts of the work that can take long. */
  public enum Stage {
    /** The steps of a {@link Task}, or work that has not said what it is doing. */
    STEPS,
    /** The search for the mixed model's variance ratio. */
    MIXED_MODEL,
    /** A pass over the clusters for their leverages. */
    LEVERAGES,
    /** A pass over the clusters for their scores and the degrees of freedom. */
    STANDARD_ERRORS
  }

  private static final ThreadLocal<Progress> CURRENT = ThreadLocal.withInitial(Progress::new);

  private final AtomicBoolean stopped;
  private volatile Stage stage = Stage.STEPS;
  private volatile double share;

  /** Prepares to follow some work. */
  public Progress() {
    this(new AtomicBoolean());
  }

  private Progress(AtomicBoolean stopped) {
    this.stopped = stopped;
  }

  /**
   * Says that this thread has done so many of a stage's items.
   *
   * @throws CancellationException if its work is no longer wanted
   */
  public static void report(Stage stage, int done, int total) {
    current().update(stage, done, total);
  }

  static Progress current() {
    return CURRENT.get();
  }

  void update(Stage reached, int done, int total) {
    if (stopped.get()) {
      throw new CancellationException();
    }
    stage = reached;
    share = (double) done / total;
  }

  /** Returns the progress of a part of the work, which stops with the whole but is not shown. */
  Progress ofPart() {
    return new Progress(stopped);
  }

  /** Does some work on this thread, and takes its reports. */
  public <R> R follow(Supplier<R> work) {
    Progress before = current();
    CURRENT.set(this);
    try {
      return work.get();
    } finally {
      CURRENT.set(before);
    }
  }

  /** Makes the work end at its next report. */
  public void stop() {
    stopped.set(true);
  }

  /** Returns the stage that was last reported. */
  public Stage stage() {
    return stage;
  }

  /** Returns the share of that stage that is done. */
  public double share() {
    return share;
  }
}
