package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import designate.inference.Power;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlanningRequestsTest {
  private final Client client = new Client();

  private Message answer(Message cases) {
    return client.ask("plan", "question", "power", "cases", cases, "scale", "difference");
  }

  private static Message persons() {
    Message plan = message("treated", 0.5, "effect", 1);
    List.of("blocks", "size", "sd", "take_up").forEach(name -> plan.put(name, 1));
    List.of("size_cv", "size_cv_within", "icc", "r2_between", "r2_within")
        .forEach(name -> plan.put(name, 0));
    return plan.put("covariates", 0).put("block_sd", 0).put("attrition", 0);
  }

  @Test
  void planningValuesAndAnErrorGiveTheSamePower() {
    double expected = new Power(Math.sqrt(0.2), 18, 0.05).at(1);
    assertClose(expected, answer(persons().put("clusters", 20)).number("power"));
    assertClose(
        expected,
        answer(message("std.error", Math.sqrt(0.2), "df", 18, "effect", 1)).number("power"));
  }

  @Test
  void oneStandardDeviationNeedsSeventeenInEachArm() {
    assertEquals(34, answer(persons().put("power", 0.8)).integer("clusters"));
  }

  private Message assign(String question) {
    return client.ask(
        "plan",
        "question",
        question,
        "clusters_per_block",
        4,
        "shares",
        new double[] {0.5, 0.5},
        "columns",
        new double[][] {{1, 2, 3, 4}},
        "keep",
        0.1,
        "most",
        100);
  }

  @Test
  void assignmentsAreDrawnFreelyOrFromTheBest() {
    assertEquals(2, Arrays.stream(assign("assignment").integers("arm")).sum());
    Message reply = assign("constrained_assignment");
    int arm = reply.integer("arm");
    assertArrayEquals(new int[] {arm, 1 - arm, 1 - arm, arm}, reply.integers("arm"));
    assertEquals(2, reply.integer("kept"));
    assertEquals(6, reply.message("pairs").integer("count"));
  }

  private Message plan(String question, Message request) {
    return client.answer("plan", request.put("question", question).put("scale", "difference"));
  }

  @Test
  void aGridCrossesItsAxesWithTheFirstChangingFastest() {
    List<Message> axes =
        List.of(
            message("clusters", new int[] {20, 40}),
            message("sd", new int[] {1, 3}),
            persons().without("sd"));
    assertAllClose(
        new double[] {Math.sqrt(0.2), Math.sqrt(0.1), Math.sqrt(1.8), Math.sqrt(0.9)},
        plan("power", message("axes", axes)).numbers("std.error"));
    Message refused =
        plan("power", message("axes", List.of(message("clusters", new int[] {20, 1}), persons())));
    assertEquals("block_lacks_arm", refused.text("refusal"));
    assertEquals(1, refused.integer("row"));
  }

  @Test
  void aCurveHasThePowerOfEachNumberOfClusters() {
    Message curve = plan("power_by_clusters", message("cases", persons().put("clusters", 6)));
    int[] clusters = curve.integers("clusters");
    assertArrayEquals(new int[] {4, 6, 8, 10, 12}, clusters);
    assertClose(new Power(Math.sqrt(0.4), 8, 0.05).at(1), curve.numbers("power")[3]);
  }

  @Test
  void aSampleSizeHasItsPersonsAndItsDesignEffect() {
    Message size =
        plan(
            "sample_size",
            message(
                "cases",
                persons()
                    .put("clusters", 20)
                    .put("size", 10)
                    .put("icc", 0.1)
                    .put("attrition", 0.2)));
    assertClose(200, size.number("recruited"));
    assertClose(160, size.number("analysed"));
    // The persons who stay are binomial, with a mean of 8 and a variance of 1.6.
    assertClose(1 + (8 + 1.6 / 8 - 1) * 0.1, size.number("design_effect"));
  }

  @Test
  void roundedSharesAreReadAsFractions() {
    assertClose(2 / 3.0, plan("shares", message("shares", 0.67)).number("shares"));
    Message counts = plan("treated_counts", message("shares", 0.33, "sizes", 300));
    assertEquals(100, counts.integer("counts"));
    assertEquals(99, counts.integer("counts_as_typed"));
    Message arms =
        plan("arm_shares", message("shares", new int[] {2, 1, 1}, "sizes", 3).put("clusters", 3));
    assertAllClose(new double[] {0.5, 0.25, 0.25}, arms.numbers("probabilities"));
    assertFalse(arms.flag("fills_every_arm"));
  }

  // Twenty clusters of ten persons, with an ICC of 0.2.
  private static Message scheduled(double ofPersons, double[]... schedule) {
    Message cases =
        persons().put("clusters", 20).put("size", 10).put("icc", 0.2).put("effect", 0.4);
    return message(
            "cases", cases.put("autocorrelation", 0.5).put("person_autocorrelation", ofPersons))
        .put("schedule", schedule)
        .put("decay", false)
        .put("model", "auto");
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.6})
  void aCrossoverHasTheVarianceOfItsClustersChanges(double ofPersons) {
    Message request = scheduled(ofPersons, new double[] {0, 1}, new double[] {1, 0});
    double error = Math.sqrt(2 * (0.2 * 0.5 + 0.08 * (1 - ofPersons)) / 20);
    Message reply = plan("power", request);
    assertClose(error, reply.number("std.error"));
    assertClose(ofPersons > 0 ? 200 : 400, plan("sample_size", request).number("recruited"));
  }

  @Test
  void aScheduleOfOnePeriodHasThePowerOfTheTwoSampleTest() {
    Message reply = plan("power", scheduled(0, new double[] {0}, new double[] {1}));
    assertEquals(
        new Power(Math.sqrt(4 * 0.28 / 20), 18, 0.05).at(0.4), reply.number("power"), 1e-7);
  }

  @Test
  void aBaselineRemovesWhatItExplainsAsInAnAnalysisOfCovariance() {
    Message request = scheduled(0.6, new double[] {0, 0}, new double[] {0, 1});
    double correlation = (0.2 * 0.5 + 0.08 * 0.6) / 0.28;
    double error = Math.sqrt(4 * 0.28 / 20 * (1 - correlation * correlation));
    Message reply = plan("power", request);
    assertClose(error, reply.number("std.error"));
    // The error takes the slope as known. Estimating it costs a df and, on average, 1/16 more
    // variance, which the power must bear. The formula for that is approximate.
    assertEquals(
        new Power(error * Math.sqrt(17 / 16.0), 17, 0.05).at(0.4), reply.number("power"), 0.01);
  }
}
