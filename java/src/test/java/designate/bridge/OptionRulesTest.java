package designate.bridge;

import static designate.bridge.Client.message;
import static designate.bridge.Client.options;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each conflict between options has its own code, and options that go together have none. */
class OptionRulesTest {
  @ParameterizedTest
  @CsvSource({
    "none, clusters",
    "none, timed scale=ratio",
    "none, timed horizon mean_time measure",
    "none, periods clusters model=mixed baseline=yes",
    "none, response se_type=CR2 slopes=arm",
    "needs_times, horizon",
    "rows_from_database, timed database",
    "rows_with_periods, scale=win_difference periods",
    "rows_with_exposure, timed exposure",
    "rows_with_trials, timed trials",
    "rows_with_index, timed index",
    "imputed_with_response, imputed response",
    "lost_from_database, response database",
    "lost_with_periods, imputed periods",
    "lost_with_order, response timed",
    "lost_with_counts, response trials",
    "censored_wins, timed scale=win_difference",
    "needs_horizon, timed",
    "odds_of_time, timed horizon mean_time scale=odds_ratio",
    "baseline_needs_periods, baseline",
    "mixed_needs_periods, model=mixed",
    "robust_ratio, scale=ratio se_type=CR2",
    "error_needs_blocks, unblocked se_type=blocks",
    "periods_need_clusters, periods",
    "hajek_with_periods, periods clusters model=hajek",
    "error_with_periods, periods clusters se_type=design",
    "slopes_with_periods, periods clusters slopes=arm",
    "tuning_with_periods, periods clusters covariate_df=icc",
    "slopes_need_covariates, unadjusted slopes=arm",
    "ratio_of_index, index scale=ratio",
    "odds_of_rate, exposure scale=odds_ratio"
  })
  void theFirstRuleBrokenIsReported(String code, String call) {
    Message options = options("auto", "auto").put("scale", "difference");
    Message given = new Message();
    for (String word : call.split(" ")) {
      String[] parts = word.split("=");
      if (parts.length == 2) {
        options.put(parts[0], parts[1]);
      } else {
        given.put(word, true);
      }
    }
    Message reply =
        new Client().answer("check_options", message("options", options, "given", given));
    assertEquals(code, reply.has("conflict") ? reply.text("conflict") : "none");
  }
}
