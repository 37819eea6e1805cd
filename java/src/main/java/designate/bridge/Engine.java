package designate.bridge;

import designate.moments.DesignException;
import designate.parallel.Runner;
import designate.parallel.Task;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The one object that R calls. It belongs to the R package of the same version; Java programs use
 * the other packages. No exception leaves it: a failure becomes a reply that names the cause.
 */
public final class Engine {
  private static final long SLICE_NANOSECONDS = 100_000_000;

  private @Nullable RowReader reader;
  private @Nullable Runner runner;
  private @Nullable Supplier<Message> pendingReply;
  private Wire reply = Wire.encode(new Message());

  /** Creates an idle engine. */
  public Engine() {}

  /** Starts a request, given as a {@link Wire}, and returns the share of it that is done. */
  public double start(double[] numbers, String text) {
    try {
      Message request = new Wire(numbers, text).decode();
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
      case "open_rows" -> {
        clear();
        reader = new RowReader(request);
        yield new Message();
      }
      case "census" -> reader().census();
      case "plan_samples" -> reader().plan(request);
      case "end_pass" -> reader().endPass();
      default -> Operations.answer(request);
    };
  }

  private RowReader reader() {
    return Objects.requireNonNull(reader, "no rows are being read");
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

  /** Receives one column of the next chunk of rows. */
  public void column(int input, double[] values) {
    reader().next().set(input, values);
  }

  /** Receives one integer column of the next chunk of rows. */
  public void column(int input, int[] values) {
    reader().next().set(input, values);
  }

  /** Reads the columns received. Returns false on failure, which the reply then describes. */
  public boolean push(int rows) {
    try {
      reader().push(rows);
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

  /** Returns the numbers of the last reply, and forgets the reply. */
  public double[] numbers() {
    double[] numbers = reply.numbers();
    reply = Wire.encode(new Message());
    return numbers;
  }

  /** Abandons any work under way and frees what it holds. */
  public void clear() {
    if (reader != null) {
      reader.close();
    }
    reader = null;
    runner = null;
    pendingReply = null;
  }
}
