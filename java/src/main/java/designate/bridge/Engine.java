package designate.bridge;

import designate.moments.DesignException;
import designate.parallel.Runner;
import designate.parallel.Task;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The one object that R calls. It belongs to the R package of the same version; Java programs use
 * the other packages. No exception leaves it: a failure becomes a reply that names the cause.
 */
public final class Engine {
  private static final long NANOSECONDS_AT_A_GO = 100_000_000;

  private final Reading reading = new Reading();
  private Queue<Object> received = new ArrayDeque<>();
  private Handover handover = new Handover();
  private @Nullable Throwable rowFailure;
  private @Nullable Runner runner;
  private @Nullable Task<Message> task;

  /** Creates an idle engine. */
  public Engine() {}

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
      task = Operations.task(request);
      if (task == null) {
        return reply(answer(request));
      }
      runner = new Runner(task, request.integer("threads"));
      return advance();
    } catch (RuntimeException | OutOfMemoryError e) {
      return fail(e);
    }
  }

  private Message answer(Message request) {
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

  /**
   * Works on a long request for a tenth of a second. Until it ends, replies with the share done.
   */
  public byte[] advance() {
    try {
      double done = Objects.requireNonNull(runner).advance(NANOSECONDS_AT_A_GO);
      if (done < 1) {
        return reply(new Message().put("share_done", done));
      }
      Message result = Objects.requireNonNull(task).result();
      runner = null;
      task = null;
      return reply(result);
    } catch (RuntimeException | OutOfMemoryError e) {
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
    reading.clear();
    rowFailure = null;
    received = new ArrayDeque<>();
    handover = new Handover();
    runner = null;
    task = null;
  }
}
