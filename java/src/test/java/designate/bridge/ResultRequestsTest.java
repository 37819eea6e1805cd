package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.mean;
import static designate.bridge.ByHand.unblocked;
import static designate.bridge.Client.estimate;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Fate;
import designate.design.Persons;
import designate.design.Persons.Person;
import designate.inference.Estimate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

/** Requests that restate a fit, describe it or test it again. */
class ResultRequestsTest {
  private final Persons persons = unblocked(10, 12, 12);
  private final Client client = new Client();

  private static Message estimateOf(double value, double error) {
    return message("estimate", value, "std.error", error).put("df", 10);
  }

  @Test
  void anEffectSizeDividesTheEstimateAndItsError() {
    assertClose(
        new Estimate(1.5, 0.25, 10),
        estimate(client.answer("effect_sizes", estimateOf(6, 1).put("unit", 4)), 0));
  }

  @Test
  void aRatiosMarginIsTestedOnTheLogScale() {
    Message request =
        estimateOf(0.1, 0.1).put("ratios", true).put("low", 0.8).put("high", Double.NaN);
    assertClose((0.1 - Math.log(0.8)) / 0.1, client.answer("margin", request).number("statistic"));
  }

  @Test
  void theBaselineTableHasEachArmsMeanAndDeviation() {
    Message variable =
        message("columns", 0, "omitted", false)
            .put("missing", -1)
            .put("fill", 0)
            .put("owner", 0)
            .put("flag", false);
    Frame frame = Frame.of(persons).covariate(Person::x);
    frame.needs.put("powers", "first");
    Message reply =
        frame
            .fit()
            .ask(
                "baseline",
                "variables",
                List.of(variable),
                "clustered",
                true,
                "compared_only",
                false);
    // The control arm is listed last.
    Message row = reply.messages("rows").get(0);
    for (int arm = 0; arm < 2; arm++) {
      double[] values = inArm(persons, arm).column(Person::x);
      assertClose(StatUtils.mean(values), row.numbers("mean")[1 - arm]);
      assertClose(Math.sqrt(StatUtils.variance(values)), row.numbers("sd")[1 - arm]);
    }
  }

  @Test
  void anIndexStandardizesItsPartsByTheControlArm() {
    Message reply = Frame.of(persons).outcome(Person::x).fit().ask("index", "parts", 2);
    double[] first = inArm(persons, 0).column(Person::y);
    double[] second = inArm(persons, 0).column(Person::x);
    Message control = reply.message("control");
    assertAllClose(
        new double[] {StatUtils.mean(first), StatUtils.mean(second)}, control.numbers("mean"));
    assertClose(0.5 / Math.sqrt(StatUtils.variance(second)), control.numbers("multiplier")[1]);
    assertClose(mean(persons), reply.message("all").number("mean"));
    assertFalse(reply.flag("unstable"));
  }

  @Test
  void anIndexOfPartsThatEachOccurInOneClusterIsUnstable() {
    Frame frame = new Frame(persons);
    IntStream.range(0, 6).forEach(k -> frame.outcome(p -> p.cluster() == 100 - k ? 1 : 0));
    assertTrue(frame.fit().ask("index", "parts", 6).flag("unstable"));
  }

  @Test
  void aTestOverAListedSetRefitsUnderEachAssignment() {
    Persons trial = unblocked(11, 3, 3);
    // The roster lists the clusters by their ids, which run from 95 to 100.
    int[][] listed = {
      {1, 1, 1, 0, 0, 0}, {1, 0, 1, 0, 1, 0}, {0, 1, 1, 0, 0, 1}, {1, 1, 0, 1, 0, 0}
    };
    int[] all = Arrays.stream(listed).flatMapToInt(Arrays::stream).toArray();
    Fit fit = Frame.of(trial).with("se_type", "design").fit();
    Message match = fit.ask("match_assignments", "arms", all);
    assertTrue(match.flag("first_permutes"));
    double[] refitted =
        Arrays.stream(listed)
            .mapToDouble(
                arms ->
                    Frame.of(
                            trial.map(
                                p ->
                                    new Person(
                                        p.cluster(),
                                        0,
                                        arms[(int) p.cluster() - 95],
                                        0,
                                        Fate.USED,
                                        1,
                                        0,
                                        p.y())))
                        .with("se_type", "design")
                        .fit()
                        .estimate(0)
                        .statistic())
            .toArray();
    Message test =
        fit.ask("randomization", "set", message("arms", all, "exact", true), "null", 0)
            .messages("tests")
            .get(0);
    assertAllClose(refitted, test.numbers("statistics"));
  }

  @Test
  void aRiskDifferenceWhoseIntervalPassesOneIsReported() {
    Persons few =
        unblocked(12, 2, 3)
            .map(p -> p.withY(p.arm() == 1 ? 1 : p.cluster() == 100 ? p.subgroup() : 0));
    Fit fit = Frame.of(few).fit();
    assertTrue(fit.reply().message("table").number("conf.high") > 1);
    assertTrue(fit.notices(0).containsAll(List.of("range", "few_df")));
    assertEquals(List.of(), Frame.of(persons).fit().notices(0));
  }

  @Test
  void oddsOfAnOutcomeBeyondOneAreAConflict() {
    Message conflict =
        Frame.of(persons).with("scale", "odds_ratio").fit().reply().message("conflict");
    assertEquals("odds_out_of_range", conflict.text("kind"));
    assertEquals(StatUtils.max(persons.column(Person::y)), conflict.number("high"));
  }
}
