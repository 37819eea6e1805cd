package designate.bridge;

import designate.moments.DesignException;
import designate.parallel.Runner;
import designate.parallel.Task;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one object that R calls. It belongs to the R package of the same version; Java programs use
 * the other packages. No exception leaves it: a failure becomes a reply that names the cause.
 */
public final class Engine {
  private static final long SLICE_NANOSECONDS = 100_000_000;

  private final Reading reading = new Reading();
  private List<Object> received = new ArrayList<>();
  private @Nullable Throwable columnFailure;
  private @Nullable Runner runner;
  private @Nullable Supplier<Message> pendingReply;
  private Wire reply = Wire.encode(new Message());

  /** Creates an idle engine. */
  public Engine() {
    new Prelude().start();
  }

  /** Receives a long vector of the next request. */
  public void parcel(double[] values) {
    received.add(values);
  }

  /** Receives a long integer vector of the next request. */
  public void parcel(int[] values) {
    received.add(values);
  }

  /** Starts a request, given as a {@link Wire}, and returns the share of it that is done. */
  public double start(double[] numbers, String text) {
    if (columnFailure != null) {
      return fail(columnFailure);
    }
    try {
      Message request = new Wire(numbers, text, received).decode();
      received = new ArrayList<>();
      Task<Message> task = Operations.task(request);
      if (task == null) {
        reply = Wire.encode(answer(request));
        return 1;
      }
      runner = new Runner(task, request.integer("threads"));
      pendingReply = task::result;
      return advance();
    } catch (RuntimeException | OutOfMemoryError e) {
      return fail(e);
    }
  }

  private Message answer(Message request) {
    return switch (request.text("operation")) {
      case "open_rows" -> reading.openRows(request);
      case "read_on" -> reading.readOn(SLICE_NANOSECONDS);
      case "open_census" -> reading.openCensus(request);
      case "timeline" -> reading.timeline(request);
      case "add_sums" -> reading.addSums(request);
      case "finish" -> reading.finish(request);
      case "estimates" -> reading.estimates();
      default ->
          TimelineMessages.isOverTime(request)
              ? PeriodRequests.answer(request)
              : Operations.answer(request);
    };
  }

  /** Works on a long request for a tenth of a second, and returns the share of it that is done. */
  public double advance() {
    try {
      double done = Objects.requireNonNull(runner).advance(SLICE_NANOSECONDS);
      if (done == 1) {
        reply = Wire.encode(Objects.requireNonNull(pendingReply).get());
        runner = null;
        pendingReply = null;
      }
      return done;
    } catch (RuntimeException | OutOfMemoryError e) {
      return fail(e);
    }
  }

  /** Receives one column, or its next batch of rows. */
  public void column(int input, double[] values) {
    receive(input, values);
  }

  /** Receives one integer column, or its next batch of rows. */
  public void column(int input, int[] values) {
    receive(input, values);
  }

  // R does not wait for an answer to each column, so a failure is kept for the next call that does.
  private void receive(int input, Object values) {
    try {
      if (columnFailure == null) {
        reading.feed().column(input, values);
      }
    } catch (RuntimeException | OutOfMemoryError e) {
      columnFailure = e;
    }
  }

  /** Reads the batch received. Returns false on failure, which the reply then describes. */
  public boolean push(int rows) {
    if (columnFailure != null) {
      fail(columnFailure);
      return false;
    }
    try {
      reading.feed().push(rows);
      return true;
    } catch (RuntimeException | OutOfMemoryError e) {
      fail(e);
      return false;
    }
  }

  private double fail(Throwable cause) {
    clear();
    String failure =
        cause instanceof DesignException design
            ? Message.name(design.problem())
            : cause instanceof OutOfMemoryError ? "out_of_memory" : "internal";
    reply = Wire.encode(new Message().put("failure", failure).put("detail", cause.toString()));
    return 1;
  }

  /** Returns the text of the last reply. */
  public String text() {
    return reply.text();
  }

  /** Returns the numbers of the last reply. */
  public double[] numbers() {
    return reply.numbers();
  }

  /** Hands over a long vector of the last reply. */
  public double[] numberParcel(int index) {
    return (double[]) reply.parcels().set(index, "");
  }

  /** Hands over a long integer vector of the last reply. */
  public int[] integerParcel(int index) {
    return (int[]) reply.parcels().set(index, "");
  }

  /** Abandons any work under way and frees what it holds. */
  public void clear() {
    reading.clear();
    columnFailure = null;
    received = new ArrayList<>();
    runner = null;
    pendingReply = null;
  }
}
