package designate.parallel;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Runs a task for a short time at a go, so that its caller can show progress or stop. */
public final class Runner {
  private final Task<?> task;
  private final int threads;
  private final AtomicInteger next = new AtomicInteger();

  /** Prepares to run a task on at most the given number of threads, the caller's included. */
  public Runner(Task<?> task, int threads) {
    this.task = task;
    this.threads = threads;
  }

  /** Runs some numbered jobs, one after another or side by side on the JDK's common pool. */
  public static void each(int jobs, boolean sideBySide, IntConsumer job) {
    IntStream numbers = IntStream.range(0, jobs);
    (sideBySide ? numbers.parallel() : numbers).forEach(job);
  }

  /** Starts steps until the time is up, waits for them, and returns the share of steps done. */
  public double advance(long nanoseconds) {
    long start = System.nanoTime();
    int jobs = Math.min(threads, task.steps() - next.get());
    each(jobs, true, job -> takeSteps(start, nanoseconds));
    return next.get() >= task.steps() ? 1 : (double) next.get() / task.steps();
  }

  private void takeSteps(long start, long nanoseconds) {
    do {
      int step = next.getAndIncrement();
      if (step >= task.steps()) {
        return;
      }
      task.run(step);
    } while (System.nanoTime() - start < nanoseconds);
  }
}
