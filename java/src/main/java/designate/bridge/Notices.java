package designate.bridge;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Decides when a notice is due. A notice is a code, its {@code kind}, followed by the facts that
 * its wording in R takes. Those of a single estimate are in {@link EstimateNotices}.
 */
final class Notices {
  // The wordings in R state this number.
  private static final double FEW_DF = 4;
  private static final double LARGE_UNSEEN_SHARE = 0.05;
  private static final double ROUNDING = 1e-8;

  private Notices() {}

  static Message of(String kind) {
    return new Message().put("kind", kind);
  }

  static boolean areFew(double df) {
    return df < FEW_DF - ROUNDING;
  }

  /** Returns whether clusters that are fitted exactly carry much of a variance. */
  static boolean isMuchUnseen(double share) {
    return share > LARGE_UNSEEN_SHARE;
  }

  static int[] where(int count, IntPredicate test) {
    return IntStream.range(0, count).filter(test).toArray();
  }

  /** Returns the notices of one comparison's bounds. */
  static List<Message> ofBounds(Message bounds) {
    List<Message> notices = new ArrayList<>();
    if (bounds.number("weightless") > 0) {
      notices.add(of("weightless").put("rows", bounds.number("weightless")));
    }
    if (Math.min(bounds.number("response.control"), bounds.number("response.treated"))
        > 1 - 1e-12) {
      notices.add(of("complete"));
    }
    if (areFew(bounds.number("df"))) {
      notices.add(of("few_df_bounds").put("df", bounds.number("df")));
    }
    return notices;
  }

  /** Returns what an estimate must say of its periods and its baseline, if it has any. */
  static List<Message> ofTimeline(Message detail, Message request) {
    List<Message> notices = new ArrayList<>();
    double[] weights = detail.numbersOr("duration_weights", () -> new double[0]);
    int[] negative = where(weights.length, d -> weights[d] < -ROUNDING);
    if (negative.length > 0) {
      notices.add(
          of("negative_weights")
              .put("durations", Arrays.stream(negative).map(d -> d + 1).toArray()));
    }
    if (detail.says("risks_bias")) {
      notices.add(of("period_ratio_bias"));
    }
    int lacking = detail.has("without_baseline") ? detail.integer("without_baseline") : 0;
    if (!detail.says("has_baseline")) {
      if (lacking > 0 && request.says("has_baseline")) {
        notices.add(of("sparse_baseline"));
      }
      return notices;
    }
    if (lacking > 0) {
      notices.add(
          of("no_baseline")
              .put("count", lacking)
              .put("indicator", request.message("options").has("edition")));
    }
    if (Double.isNaN(detail.number("baseline_slope"))) {
      notices.add(of("collinear_baseline"));
    }
    return notices;
  }

  /**
   * Adds its notices to a table of effects by duration or by period, whose last row is the mean.
   */
  static Message withLevelNotices(Message reply, Message request) {
    if (!reply.has("table")) {
      return reply;
    }
    List<Message> notices = new ArrayList<>();
    List<?> why = reply.items("why");
    int[] missing = reply.integers("missing");
    for (Object problem : why.stream().distinct().toList()) {
      int[] own = where(missing.length, i -> why.get(i).equals(problem));
      notices.add(
          of("levels_missing")
              .put("levels", Arrays.stream(own).map(i -> missing[i]).toArray())
              .put("problem", problem));
    }
    int[] levels = reply.integers("levels");
    double[] errors = reply.message("table").numbers("std.error");
    double[] df = reply.message("table").numbers("df");
    double[] unseen = reply.numbers("unseen_share");
    addAboutRows(notices, "levels_alone", levels, row -> Double.isNaN(errors[row]));
    if (request.message("options").has("edition")) {
      addAboutRows(notices, "levels_unseen", levels, row -> isMuchUnseen(unseen[row]));
    }
    addAboutRows(notices, "levels_few_df", levels, row -> areFew(df[row]));
    notices.forEach(notice -> notice.put("by", request.text("by")));
    return reply.put("notices", notices);
  }

  private static void addAboutRows(
      List<Message> notices, String kind, int[] levels, IntPredicate isDue) {
    int[] due = Arrays.stream(where(levels.length, isDue)).map(row -> levels[row]).toArray();
    boolean mean = isDue.test(levels.length);
    if (due.length > 0 || mean) {
      notices.add(of(kind).put("levels", due).put("mean", mean));
    }
  }
}
