package designate.parallel;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** Shares work among threads. */
public final class Runner {
  private Runner() {}

  /** Runs some numbered jobs, one after another or side by side on the JDK's common pool. */
  public static void each(int jobs, boolean sideBySide, IntConsumer job) {
    IntStream numbers = IntStream.range(0, jobs);
    (sideBySide ? numbers.parallel() : numbers).forEach(job);
  }

  /** Runs a task's steps on at most so many threads, the caller's included, and reports on them. */
  static void runSteps(Task<?> task, int threads) {
    Progress whole = Progress.current();
    AtomicInteger next = new AtomicInteger();
    each(
        Math.min(threads, task.steps()),
        true,
        job -> whole.ofPart().follow(() -> takeSteps(task, next, whole)));
  }

  private static Task<?> takeSteps(Task<?> task, AtomicInteger next, Progress whole) {
    int steps = task.steps();
    try {
      for (int step = next.getAndIncrement(); step < steps; step = next.getAndIncrement()) {
        whole.update(Progress.Stage.STEPS, step, steps);
        task.run(step);
      }
      return task;
    } finally {
      // After a failure, the other threads take no more steps.
      next.set(steps);
    }
  }
}
