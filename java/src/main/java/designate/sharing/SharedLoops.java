package designate.sharing;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;

/**
 * Lets a thread that would otherwise wait for a job take steps of that job's long loops. Each step
 * fills its own part of a result, so it does not matter who takes it. An instance serves one job.
 */
public final class SharedLoops {
  private static final ThreadLocal<SharedLoops> LED = new ThreadLocal<>();

  // To wake a sleeping thread takes longer than many steps do, so one first waits this long awake.
  private static final long NANOSECONDS_AWAKE = 300_000;

  private final BlockingQueue<Loop> offered = new LinkedBlockingQueue<>();

  /** Prepares for a job. */
  public SharedLoops() {}

  /** Runs the independent steps of a loop, with any help that this thread's job has. */
  public static void each(int steps, IntConsumer step) {
    SharedLoops job = LED.get();
    if (job == null || steps < 2) {
      for (int i = 0; i < steps; i++) {
        step.accept(i);
      }
      return;
    }
    Loop loop = new Loop(steps, step);
    job.offered.add(loop);
    loop.takeSteps();
    loop.await();
  }

  /** Runs the job on this thread. */
  public void lead(Runnable job) {
    LED.set(this);
    try {
      job.run();
    } finally {
      LED.remove();
      offered.add(new Loop(0, step -> {}));
    }
  }

  /** Takes steps on this thread until the job has ended. */
  public void help() {
    try {
      for (Loop loop = nextLoop(); loop.steps > 0; loop = nextLoop()) {
        loop.takeSteps();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Loop nextLoop() throws InterruptedException {
    stayAwakeWhile(offered::isEmpty);
    return offered.take();
  }

  private static void stayAwakeWhile(BooleanSupplier waiting) {
    long start = System.nanoTime();
    while (waiting.getAsBoolean() && System.nanoTime() - start < NANOSECONDS_AWAKE) {
      Thread.onSpinWait();
    }
  }

  /** A loop under way. It is done when every step is, and then throws what a step threw. */
  private static final class Loop {
    private final int steps;
    private final IntConsumer step;
    private final AtomicInteger taken = new AtomicInteger();
    private final Semaphore finished = new Semaphore(0);
    private final AtomicReference<Throwable> failure = new AtomicReference<>();

    Loop(int steps, IntConsumer step) {
      this.steps = steps;
      this.step = step;
    }

    void takeSteps() {
      for (int i = taken.getAndIncrement(); i < steps; i = taken.getAndIncrement()) {
        try {
          step.accept(i);
        } catch (RuntimeException | Error e) {
          failure.compareAndSet(null, e);
        }
        finished.release();
      }
    }

    void await() {
      stayAwakeWhile(() -> finished.availablePermits() < steps);
      finished.acquireUninterruptibly(steps);
      if (failure.get() instanceof Error error) {
        throw error;
      }
      if (failure.get() instanceof RuntimeException exception) {
        throw exception;
      }
    }
  }
}
