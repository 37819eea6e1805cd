package designate.bridge;

import designate.moments.DesignException;
import designate.parallel.Progress;
import designate.parallel.Task;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The one object that R calls. It belongs to the R package of the same version; Java programs use
 * the other packages. No exception leaves it: a failure becomes a reply that names the cause.
 */
public final class Engine {
  private static final long NANOSECONDS_AT_A_GO = 100_000_000;

  // Requests are answered on another thread, so that R's own can show progress and see Ctrl-C.
  private static final ExecutorService WORKERS = Executors.newCachedThreadPool(Engine::worker);

  private Reading reading = new Reading();
  private Queue<Object> received = new ArrayDeque<>();
  private Handover handover = new Handover();
  private @Nullable Throwable rowFailure;
  private Progress progress = new Progress();
  private @Nullable Future<Message> answer;

  /** Creates an idle engine. */
  public Engine() {}

  private static Thread worker(Runnable work) {
    Thread thread = new Thread(work, "designate");
    thread.setDaemon(true);
    return thread;
  }

  /** Receives a long vector of the next request. */
  public void parcel(double[] values) {
    received.add(values);
  }

  /** Receives a long integer vector of the next request. */
  public void parcel(int[] values) {
    received.add(values);
  }

  /** Answers a request; see {@link Wire}. A long one is only begun, as by {@link #advance}. */
  public byte[] ask(byte[] bytes) {
    if (rowFailure != null) {
      return fail(rowFailure);
    }
    try {
      Message request = new Wire(bytes, received).decode();
      Reading table = reading;
      Progress own = new Progress();
      progress = own;
      answer = WORKERS.submit(() -> own.follow(() -> answer(request, table)));
      return advance();
    } catch (RuntimeException | OutOfMemoryError e) {
      return fail(e);
    }
  }

  private static Message answer(Message request, Reading reading) {
    Task<Message> task = Operations.task(request);
    if (task != null) {
      return task.complete(request.integer("threads"));
    }
    return switch (request.text("operation")) {
      case "open_rows" -> reading.openRows(request);
      case "read_on" -> reading.readOn(NANOSECONDS_AT_A_GO);
      case "open_census" -> reading.openCensus(request);
      case "timeline" -> reading.timeline(request);
      case "add_sums" -> reading.addSums(request);
      case "finish" -> reading.finish(request);
      default -> Operations.answer(request);
    };
  }

  /** Waits a tenth of a second for the answer. Until it comes, replies with the share done. */
  public byte[] advance() {
    try {
      Message result =
          Objects.requireNonNull(answer).get(NANOSECONDS_AT_A_GO, TimeUnit.NANOSECONDS);
      answer = null;
      return reply(result);
    } catch (TimeoutException unfinished) {
      return reply(
          new Message().put("share_done", progress.share()).put("stage", progress.stage()));
    } catch (ExecutionException e) {
      return fail(Objects.requireNonNullElse(e.getCause(), e));
    } catch (InterruptedException | RuntimeException | OutOfMemoryError e) {
      return fail(e);
    }
  }

  private byte[] reply(Message message) {
    Wire wire = Wire.encode(message);
    handover.begin(wire.parcels());
    return wire.bytes();
  }

  /** Receives one column, or its next rows. */
  public void column(int input, double[] values) {
    receive(input, values);
  }

  /** Receives one integer column, or its next rows. */
  public void column(int input, int[] values) {
    receive(input, values);
  }

  // R does not wait for an answer to each column, so a failure is kept for the next call that does.
  private void receive(int input, Object values) {
    try {
      if (rowFailure == null) {
        reading.feed().column(input, values);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      rowFailure = e;
    }
  }

  /** Reads the rows received. Returns false on a failure, which the next reply describes. */
  public boolean push(int rows) {
    try {
      if (rowFailure == null) {
        reading.feed().push(rows);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      rowFailure = e;
    }
    return rowFailure == null;
  }

  private byte[] fail(Throwable cause) {
    clear();
    String failure =
        cause instanceof DesignException design
            ? Message.name(design.problem())
            : cause instanceof OutOfMemoryError ? "out_of_memory" : "internal";
    return reply(new Message().put("failure", failure).put("detail", cause.toString()));
  }

  /** Hands over the last reply's next long vector, which holds numbers. */
  public double[] numberParcel() {
    return handover.nextNumbers();
  }

  /** Hands over the last reply's next long vector, which holds integers. */
  public int[] integerParcel() {
    return handover.nextIntegers();
  }

  /** Abandons any work under way and frees what it holds. */
  public void clear() {
    progress.stop();
    // Work that is abandoned runs on until its next report, so it must share nothing with the next.
    reading = new Reading();
    rowFailure = null;
    received = new ArrayDeque<>();
    handover = new Handover();
    answer = null;
  }
}
