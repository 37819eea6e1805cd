package designate.parallel;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** A background thread that runs jobs in order, and hands back what they throw. */
public final class Worker implements AutoCloseable {
  // A short queue lets each side work on through the other's pauses.
  private static final int MOST_WAITING = 4;

  // Starting a thread would show in a loop of fits, so an idle one waits a second for the next.
  private static final Queue<ExecutorService> IDLE = new ConcurrentLinkedQueue<>();

  private final ExecutorService executor =
      Objects.requireNonNullElseGet(IDLE.poll(), Worker::newExecutor);
  private boolean closed;
  private final List<Future<?>> jobs = new ArrayList<>();

  /** Creates an idle worker. */
  public Worker() {}

  private static ExecutorService newExecutor() {
    return new ThreadPoolExecutor(
        0, 1, 1, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), Worker::daemon);
  }

  private static Thread daemon(Runnable body) {
    Thread thread = new Thread(body, "designate-worker");
    thread.setDaemon(true);
    return thread;
  }

  /** Queues a job, first waiting for room. */
  public void submit(Runnable job) {
    awaitAllBut(MOST_WAITING - 1);
    jobs.add(executor.submit(job));
  }

  /** Returns whether every job has ended. */
  public boolean isIdle() {
    return jobs.isEmpty() || jobs.get(jobs.size() - 1).isDone();
  }

  /** Waits for every job. */
  public void await() {
    awaitAllBut(0);
  }

  private void awaitAllBut(int left) {
    try {
      while (jobs.size() > left) {
        jobs.remove(0).get();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  @Override
  public void close() {
    jobs.removeIf(Future::isDone);
    if (!jobs.isEmpty()) {
      executor.shutdownNow();
    } else if (!closed) {
      IDLE.add(executor);
    }
    closed = true;
  }
}
