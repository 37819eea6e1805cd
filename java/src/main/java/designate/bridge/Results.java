package designate.bridge;

import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Lists a trial's comparisons, and finishes their estimates, so that R has only to name the rows
 * and word the notices.
 */
final class Results {
  private Results() {}

  /**
   * Lists one comparison for each sample and treatment arm. The samples run through the subgroups
   * of each measure in turn.
   */
  static Message comparisons(int samples, int measures, int arms, int control) {
    int subgroups = samples / measures;
    int[] treated = IntStream.range(0, arms).filter(arm -> arm != control).toArray();
    int[] sample =
        IntStream.range(0, samples * treated.length).map(i -> i / treated.length).toArray();
    return new Message()
        .put("sample", sample)
        .put("measure", Arrays.stream(sample).map(own -> own / subgroups).toArray())
        .put("subgroup", Arrays.stream(sample).map(own -> own % subgroups).toArray())
        .put(
            "arm",
            IntStream.range(0, sample.length).map(i -> treated[i % treated.length]).toArray());
  }

  /**
   * Gives every comparison a row of the table and of the covariance, which is NaN if it has no
   * estimate. Adds each one's notices, and any conflict between the options and the data.
   */
  static Message finish(Message reply, Message request) {
    if (!request.has("options")) {
      return reply;
    }
    int[] rows = rows(reply);
    Message table = new Message();
    Message made = reply.message("table");
    made.fields().keySet().forEach(name -> table.put(name, spread(made.numbers(name), rows)));
    double[][] covariance = reply.vectors("covariance");
    double[][] whole = new double[rows.length][];
    Arrays.setAll(
        whole,
        i ->
            rows[i] < 0
                ? Vectors.filled(rows.length, Double.NaN)
                : spread(covariance[rows[i]], rows));
    return withNotices(reply.put("table", table).put("covariance", whole), request);
  }

  /** Adds the notices to a reply whose table has a row for every comparison. */
  static Message withNotices(Message reply, Message request) {
    int[] rows = rows(reply);
    List<List<Message>> notices = new ArrayList<>();
    List<List<Message>> designNotices = new ArrayList<>();
    List<Message> details = reply.messages("details");
    List<Message> samples = request.messages("samples");
    int[] sample = request.integers("sample");
    for (int i = 0; i < rows.length; i++) {
      notices.add(
          rows[i] < 0
              ? List.of()
              : new EstimateNotices(
                      request, i, samples.get(sample[i]), details.get(i), reply.message("table"))
                  .all());
      designNotices.add(Notices.ofTimeline(details.get(i), request));
    }
    OptionRules.conflictWithData(request).ifPresent(conflict -> reply.put("conflict", conflict));
    return reply.put("notices", notices).put("design_notices", designNotices);
  }

  // Each comparison's place among the estimates that were made, or -1.
  private static int[] rows(Message reply) {
    List<Message> outlines = reply.messages("outlines");
    List<Message> details = reply.messages("details");
    int[] rows = new int[details.size()];
    int made = 0;
    for (int i = 0; i < rows.length; i++) {
      rows[i] = outlines.get(i).has("problem") || details.get(i).has("problem") ? -1 : made++;
    }
    return rows;
  }

  private static double[] spread(double[] values, int[] rows) {
    double[] all = new double[rows.length];
    Arrays.setAll(all, i -> rows[i] < 0 ? Double.NaN : values[rows[i]]);
    return all;
  }
}
