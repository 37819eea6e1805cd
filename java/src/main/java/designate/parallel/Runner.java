package designate.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** Runs a task a slice of time at a go, so that its caller can show progress or stop. */
public final class Runner {
  private final Task<?> task;
  private final int threads;
  private final AtomicInteger next = new AtomicInteger();

  /** Prepares to run a task on at most the given number of threads, the caller's included. */
  public Runner(Task<?> task, int threads) {
    this.task = task;
    this.threads = threads;
  }

  /** Starts steps until the time is up, waits for them, and returns the share of steps done. */
  public double advance(long nanoseconds) {
    long start = System.nanoTime();
    Runnable work =
        () -> {
          do {
            int step = next.getAndIncrement();
            if (step >= task.steps()) {
              return;
            }
            task.run(step);
          } while (System.nanoTime() - start < nanoseconds);
        };
    List<Worker> helpers = new ArrayList<>();
    try {
      for (int i = 1; i < Math.min(threads, task.steps() - next.get()); i++) {
        Worker helper = new Worker();
        helpers.add(helper);
        helper.submit(work);
      }
      work.run();
      for (Worker helper : helpers) {
        helper.await();
      }
    } finally {
      for (Worker helper : helpers) {
        helper.close();
      }
    }
    return next.get() >= task.steps() ? 1 : (double) next.get() / task.steps();
  }
}
