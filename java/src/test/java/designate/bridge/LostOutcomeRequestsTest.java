package designate.bridge;

import static designate.Checks.assertClose;
import static designate.bridge.ByHand.blockedDifference;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.mean;
import static designate.bridge.ByHand.unblocked;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

/** Response weights, bounds and imputed data sets, against their definitions. */
class LostOutcomeRequestsTest {
  private final Persons complete = Persons.simulated(ByHand.TWO_ARMS, 6);
  private final Persons persons = withLosses(complete);

  // The control arm loses more.
  private static Persons withLosses(Persons persons) {
    return persons.map(p -> Math.sin(100 * p.x()) > 0.4 + 0.5 * p.arm() ? p.withY(Double.NaN) : p);
  }

  private Fit weighted() {
    Frame frame = Frame.of(persons).with("model", "interacted");
    frame.layout.put(
        "response",
        message("predictors", Frame.recipe(List.of()), "visits", false)
            .put("left_out", List.of(message("columns", new int[0]))));
    return frame.fit();
  }

  @Test
  void respondentsStandForTheLostOfTheirArmAndBlock() {
    Fit fit = weighted();
    assertClose(blockedDifference(persons), fit.estimate(0).value());
    fit.assertSurvivesSaving();
  }

  @Test
  void aShiftMovesTheEstimateByTheShareLost() {
    Fit fit = weighted();
    double moved =
        blockedDifference(
            persons.map(p -> p.withY(Double.isNaN(p.y()) ? (p.arm() == 1 ? 3 : -1) : 0)));
    assertClose(
        fit.estimate(0).value() + moved,
        fit.ask("shifted", "control_shift", -1, "treated_shift", 3).number("estimate"));
  }

  @Test
  void atATippingPointTheIntervalEndsAtZero() {
    Fit fit = weighted();
    Message points = fit.ask("tipping_points");
    assertEquals(
        inArm(persons, 1).where(p -> Double.isNaN(p.y())).all().size(), points.integer("lost"));
    double shift = points.numbers("shift")[1];
    Message there = fit.ask("shifted", "control_shift", shift, "treated_shift", 0);
    assertEquals(
        0, Math.min(Math.abs(there.number("conf.low")), Math.abs(there.number("conf.high"))), 1e-7);
  }

  // The mean of the lowest values, of which the last may count in part.
  private static double meanOfLowest(double[] values, double count) {
    Arrays.sort(values);
    return IntStream.range(0, values.length)
            .mapToDouble(i -> values[i] * Math.max(0, Math.min(1, count - i)))
            .sum()
        / count;
  }

  private static Message bounds(Persons persons) {
    Frame frame = Frame.of(persons);
    frame.needs.put("bounds", true);
    frame.finish.fields().remove("options");
    return frame.fit().reply().messages("bounds").get(0);
  }

  private static Message interval(Message bounds) {
    return new Client().answer("bound_intervals", message("bounds", List.of(bounds)));
  }

  @Test
  void leesBoundsTrimTheArmThatRespondsMore() {
    Persons trial = withLosses(unblocked(7, 12, 12));
    Persons seen = trial.where(p -> !Double.isNaN(p.y()));
    double rate = inArm(seen, 0).weight() / inArm(trial, 0).weight();
    double kept = rate * inArm(trial, 1).weight();
    double control = mean(inArm(seen, 0));
    Message bounds = bounds(trial);
    assertTrue(bounds.flag("trims_treated"));
    assertClose(rate, bounds.number("response.control"));
    assertClose(
        meanOfLowest(inArm(seen, 1).column(Person::y), kept) - control, bounds.number("bound.low"));
    assertClose(
        -meanOfLowest(inArm(seen, 1).column(p -> -p.y()), kept) - control,
        bounds.number("bound.high"));
  }

  @Test
  void withNoOneLostTheBoundsHaveTheUsualInterval() {
    Persons trial = unblocked(7, 12, 12);
    Message bounds = bounds(trial);
    assertEquals(List.of("complete"), Client.kinds(bounds.items("notices")));
    Message usual = Frame.of(trial).with("model", "hajek").fit().reply().message("table");
    assertEquals(usual.number("conf.low"), interval(bounds).number("conf.low"), 1e-7);
    assertEquals(usual.number("conf.high"), interval(bounds).number("conf.high"), 1e-7);
  }

  @Test
  void imputedSetsArePooledByRubinsRules() {
    List<Fit> sets =
        IntStream.range(0, 3)
            .mapToObj(
                k -> Frame.of(persons.map(p -> Double.isNaN(p.y()) ? p.withY(k * p.x()) : p)).fit())
            .toList();
    List<Message> samples =
        sets.stream().map(fit -> fit.reply().messages("samples").get(0)).toList();
    Fit first = sets.get(0);
    samples.get(0).put("imputations", samples.subList(1, 3));
    double[] values = Message.column(sets, fit -> fit.estimate(0).value());
    double variance =
        StatUtils.sumSq(Message.column(sets, fit -> fit.estimate(0).standardError())) / 3
            + 4 / 3.0 * StatUtils.variance(values);
    Message pooled = first.ask("estimate");
    assertClose(StatUtils.mean(values), pooled.message("table").number("estimate"));
    assertClose(Math.sqrt(variance), pooled.message("table").number("std.error"));
    assertClose(variance, pooled.vectors("covariance")[0][0]);
    assertClose(
        StatUtils.mean(Message.column(sets, fit -> fit.detail(0).number("raw_means"))),
        pooled.messages("details").get(0).number("raw_means"));
    assertEquals("not_for_imputed", first.refusal("randomization"));
  }
}
