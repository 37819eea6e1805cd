package designate.bridge;

import designate.design.ArmPairs;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.moments.Problem;
import designate.pseudo.ArmDistribution;
import designate.pseudo.Categories;
import designate.pseudo.FollowUp;
import designate.pseudo.PseudoOutcome;
import designate.pseudo.WinDifference;
import designate.rows.PseudoColumns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Times to an event and ordered outcomes, as R asks for them and holds them. */
final class PseudoMessages {
  private PseudoMessages() {}

  static PseudoColumns columns(Message options) {
    double horizon = options.has("horizon") ? options.number("horizon") : Double.NaN;
    return new PseudoColumns(
        options.choice("pseudo", PseudoOutcome.Kind.class).upTo(horizon), Marshal.options(options));
  }

  static Message write(ArmPairs pairs) {
    return new Message()
        .put("kind", pairs.kind())
        .put("columns", pairs.columns().stream().map(SampleMessages::holding).toList())
        .put("pairs", pairs.pairs().stream().map(PseudoMessages::write).toList());
  }

  private static Message write(ArmPairs.Pair pair) {
    Message message =
        new Message()
            .put("arms", new int[] {pair.first(), pair.second()})
            .put("column", pair.column())
            .put("model", pair.model())
            .put("blocks", pair.blocks())
            .put("end_steps", pair.endSteps());
    Problem problem = pair.problem();
    return problem == null ? message : message.put("problem", problem);
  }

  private static Message write(ArmDistribution arm) {
    Message message =
        new Message()
            .put("quartiles", arm.curve().quartiles())
            .put(
                "curve",
                new Message()
                    .put("time", arm.curve().times())
                    .put("survival", arm.curve().survival())
                    .put("at_risk", arm.curve().atRisk()));
    Categories categories = arm.categories();
    if (categories != null) {
      message.put(
          "categories",
          new Message()
              .put("value", categories.values())
              .put("persons", categories.persons())
              .put("share", categories.shares()));
    }
    FollowUp followUp = arm.followUp();
    if (followUp != null) {
      message.put(
          "follow_up",
          new Message()
              .put("last_time", followUp.lastTime())
              .put("risk", followUp.risk())
              .put("mean_time", followUp.meanTime())
              .put("reaches_horizon", followUp.reachesHorizon())
              .put("reaches_zero", followUp.reachesZero())
              .put("few_at_risk", followUp.fewAtRisk())
              .put("common_time", followUp.commonTime())
              .put("mean_follow_up", followUp.meanFollowUp())
              .put("censored_sooner", followUp.censoredSooner()));
    }
    return message;
  }

  static ArmPairs pairs(Message message) {
    return new ArmPairs(
        message.choice("kind", PseudoOutcome.Kind.class),
        message.messages("columns").stream().map(SampleMessages::moments).toList(),
        message.messages("pairs").stream().map(PseudoMessages::pair).toList());
  }

  private static ArmPairs.Pair pair(Message message) {
    return new ArmPairs.Pair(
        message.integers("arms")[0],
        message.integers("arms")[1],
        message.integer("column"),
        message.choice("model", Model.class),
        message.integer("blocks"),
        message.numbersOr("end_steps", () -> new double[2]),
        message.has("problem") ? message.choice("problem", Problem.class) : null);
  }

  /** Returns both arms' distributions for each comparison that a request lists. */
  static List<List<Message>> distributions(PseudoColumns columns, Message request) {
    int[] sample = request.integers("sample");
    int[] arm = request.integers("arm");
    List<List<Message>> all = new ArrayList<>();
    for (int i = 0; i < arm.length; i++) {
      all.add(
          columns.distributions(sample[i], request.integer("control"), arm[i]).stream()
              .map(PseudoMessages::write)
              .toList());
    }
    return all;
  }

  /** Blanks the details that only persons' own outcomes have, and adds the measure's own. */
  static void describe(PseudoOutcome.Kind kind, Analysis analysis, double alpha, Message detail) {
    double[] unknown = {Double.NaN, Double.NaN};
    detail
        .put("binary", kind == PseudoOutcome.Kind.CUMULATIVE_RISK)
        .put("raw_sds", unknown)
        .put("control_sd", Double.NaN)
        .put("pooled_sd", Double.NaN)
        .put("arm_means", kind.hasArmValues() ? analysis.armMeans() : unknown)
        .put("raw_means", unknown);
    if (kind == PseudoOutcome.Kind.RANK) {
      detail.put("wins", wins(analysis.estimate(), alpha));
    }
  }

  // The win probability and the win odds, each followed by its limits.
  private static Message wins(Estimate difference, double alpha) {
    double margin = difference.margin(alpha);
    double[] values = {
      difference.value(), difference.value() - margin, difference.value() + margin
    };
    return new Message()
        .put("probability", Arrays.stream(values).map(WinDifference::probability).toArray())
        .put("odds", Arrays.stream(values).map(WinDifference::odds).toArray());
  }
}
