package designate.parallel;

import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/** A background thread that runs one job at a time, in order, and hands back what it throws. */
public final class Worker implements AutoCloseable {
  private final ExecutorService executor = Executors.newSingleThreadExecutor(Worker::daemon);
  private @Nullable Future<?> running;

  private static Thread daemon(Runnable body) {
    Thread thread = new Thread(body, "designate-worker");
    thread.setDaemon(true);
    return thread;
  }

  /** Waits for the previous job, then starts this one. */
  public void submit(Runnable job) {
    await();
    running = executor.submit(job);
  }

  /** Waits for the current job, if any. */
  public void await() {
    Future<?> job = running;
    running = null;
    try {
      if (job != null) {
        job.get();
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
    executor.shutdown();
  }
}
