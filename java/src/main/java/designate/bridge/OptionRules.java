package designate.bridge;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Which options go together. Each rule has the code by which R words its refusal, and the first one
 * that is broken is reported.
 */
final class OptionRules {
  private record Rule(String code, Predicate<Call> isBroken) {}

  /** A call's options, and flags for what else it gave. A flag that is left out is false. */
  private record Call(Message options, Message given) {
    boolean has(String fact) {
      return given.says(fact);
    }

    boolean is(String option, String... values) {
      return List.of(values).contains(options.text(option));
    }

    boolean ranks() {
      return is("scale", "win_difference");
    }

    // The outcome is replaced by a pseudo-outcome, which needs each person's own row.
    boolean needsRows() {
      return has("timed") || ranks();
    }

    boolean keepsLost() {
      return has("response") || has("imputed");
    }

    boolean isTuned() {
      return options.has("covariate_df") || options.says("collinearity") || options.says("bound");
    }
  }

  private static final List<Rule> RULES =
      List.of(
          new Rule("needs_times", c -> !c.has("timed") && (c.has("horizon") || c.has("measure"))),
          new Rule("rows_from_database", c -> c.needsRows() && c.has("database")),
          new Rule("rows_with_periods", c -> c.needsRows() && c.has("periods")),
          new Rule("rows_with_exposure", c -> c.needsRows() && c.has("exposure")),
          new Rule("rows_with_trials", c -> c.needsRows() && c.has("trials")),
          new Rule("rows_with_index", c -> c.needsRows() && c.has("index")),
          new Rule("imputed_with_response", c -> c.has("imputed") && c.has("response")),
          new Rule("lost_from_database", c -> c.has("response") && c.has("database")),
          new Rule("lost_with_periods", c -> c.keepsLost() && c.has("periods")),
          new Rule("lost_with_order", c -> c.keepsLost() && c.needsRows()),
          new Rule(
              "lost_with_counts", c -> c.has("response") && (c.has("exposure") || c.has("trials"))),
          new Rule("censored_wins", c -> c.has("timed") && c.ranks()),
          new Rule(
              "needs_horizon",
              c ->
                  c.has("timed")
                      && !c.has("horizon")
                      && (c.has("measure") || !c.is("scale", "ratio"))),
          new Rule("odds_of_time", c -> c.has("mean_time") && c.is("scale", "odds_ratio")),
          new Rule("baseline_needs_periods", c -> c.has("baseline") && !c.has("periods")),
          new Rule(
              "mixed_needs_periods", c -> c.is("model", "mixed") && !c.options().has("baseline")),
          new Rule(
              "robust_ratio", c -> isRatio(c.options()) && c.is("se_type", "CR0", "CR1", "CR2")),
          new Rule("error_needs_blocks", c -> c.is("se_type", "blocks") && c.has("unblocked")),
          new Rule("periods_need_clusters", c -> c.has("periods") && !c.has("clusters")),
          new Rule("hajek_with_periods", c -> c.has("periods") && c.is("model", "hajek")),
          new Rule(
              "error_with_periods",
              c -> c.has("periods") && !c.is("se_type", "auto", "calibrated")),
          new Rule("slopes_with_periods", c -> c.has("periods") && !c.is("slopes", "common")),
          new Rule("tuning_with_periods", c -> c.has("periods") && c.isTuned()),
          new Rule("slopes_need_covariates", c -> c.has("unadjusted") && c.is("slopes", "arm")),
          new Rule("ratio_of_index", c -> c.has("index") && isRatio(c.options())),
          new Rule("odds_of_rate", c -> c.has("exposure") && c.is("scale", "odds_ratio")));

  private OptionRules() {}

  static boolean isRatio(Message options) {
    return options.has("scale")
        && Stream.of("ratio", "odds_ratio").anyMatch(options.text("scale")::equals);
  }

  /** Replies with the code of the first rule that a call breaks, if there is one. */
  static Message check(Message request) {
    Call call =
        new Call(
            request.message("options"),
            request.has("given") ? request.message("given") : new Message());
    Message reply = new Message();
    RULES.stream()
        .filter(rule -> rule.isBroken().test(call))
        .findFirst()
        .ifPresent(rule -> reply.put("conflict", rule.code()));
    return reply;
  }

  /** Returns, as a notice, a conflict that shows only once the data have been read. */
  static Optional<Message> conflictWithData(Message request) {
    Message options = request.message("options");
    if (options.has("scale") && options.text("scale").equals("odds_ratio")) {
      List<Message> samples = request.messages("samples");
      int[] sample = request.integers("sample");
      for (int row = 0; row < sample.length; row++) {
        double low = samples.get(sample[row]).number("low");
        double high = samples.get(sample[row]).number("high");
        if (low < 0 || high > 1) {
          return Optional.of(
              Notices.of("odds_out_of_range")
                  .put("outcome", row)
                  .put("low", low)
                  .put("high", high));
        }
      }
    }
    boolean mixed = options.text("model").equals("mixed");
    return mixed && !options.says("baseline") && request.says("has_baseline")
        ? Optional.of(Notices.of("mixed_without_baseline"))
        : Optional.empty();
  }
}
