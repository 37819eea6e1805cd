package designate.bridge;

import designate.parallel.Worker;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes a data frame's rows through as many passes as its estimates need. With a second thread, one
 * chunk is read while R cuts the next; chunks are still read in order, so results do not change.
 */
final class RowReader implements AutoCloseable {
  private final int inputs;
  private final RowLayout layout;
  private final GroupIndex index = new GroupIndex();
  private final Buffers buffers = new Buffers();
  private final Census census;
  private final @Nullable Worker worker;
  private final List<Sample> samples = new ArrayList<>();
  private Consumer<Chunk> pass;
  private Chunk next;
  private int rowsRead;

  RowReader(Message request) {
    inputs = request.integer("inputs");
    layout = new RowLayout(request);
    census = new Census(layout, index, request.flag("accumulate"));
    worker = request.flag("background") ? new Worker() : null;
    pass = census;
    next = new Chunk(inputs, buffers);
  }

  /** Returns the chunk that is being received. */
  Chunk next() {
    return next;
  }

  void push(int rows) {
    Chunk chunk = next;
    next = new Chunk(inputs, buffers);
    chunk.place(rowsRead, rows);
    rowsRead += rows;
    if (worker == null) {
      pass.accept(chunk);
    } else {
      worker.submit(() -> pass.accept(chunk));
    }
  }

  private void drain() {
    if (worker != null) {
      worker.await();
    }
    rowsRead = 0;
  }

  /** Ends the first pass and returns its counts. */
  Message census() {
    drain();
    return census.write();
  }

  /** Takes R's choice of samples. The reply holds their moments, unless another pass is needed. */
  Message plan(Message request) {
    for (Message sample : request.messages("samples")) {
      samples.add(new Sample(sample, request, layout, census));
    }
    return progress();
  }

  /** Ends a later pass. The reply is as for {@link #plan}. */
  Message endPass() {
    drain();
    for (Sample sample : samples) {
      sample.endPass();
    }
    return progress();
  }

  private Message progress() {
    List<Message> moments = new ArrayList<>();
    for (Sample sample : samples) {
      if (sample.needsRows()) {
        pass = new SamplePass(layout, index, samples);
        return new Message();
      }
      moments.add(Marshal.write(sample.moments()));
    }
    return new Message().put("moments", moments);
  }

  @Override
  public void close() {
    if (worker != null) {
      worker.close();
    }
  }
}
