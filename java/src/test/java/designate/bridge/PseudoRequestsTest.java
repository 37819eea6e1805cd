package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.unblocked;
import static designate.bridge.Client.options;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Persons;
import designate.design.Persons.Person;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Times to an event and ordered outcomes, against their textbook estimators. */
class PseudoRequestsTest {
  private static final double HORIZON = 1.4;

  // The time is y, and x is 1 if it ended in the event.
  private final Persons persons = timed(unblocked(3, 10, 12, 9));

  private static Persons timed(Persons persons) {
    return persons.map(
        p -> p.withY(Math.exp(p.y() / 4)).withX(Math.sin(100 * p.x()) < 0.7 ? 1 : 0));
  }

  private static Frame frame(Persons persons, String kind, double horizon) {
    Frame frame = new Frame(persons).outcome(Person::y, Person::x);
    frame.needs.put("pseudo", options("auto", "auto").put("pseudo", kind).put("horizon", horizon));
    return frame;
  }

  private static double atRisk(Persons arm, double time) {
    return arm.where(p -> p.y() >= time).weight();
  }

  private static double survival(Persons arm, double time) {
    return Arrays.stream(arm.where(p -> p.x() == 1 && p.y() <= time).column(Person::y))
        .map(event -> 1 - 1 / atRisk(arm, event))
        .reduce(1, (a, b) -> a * b);
  }

  private static double meanTime(Persons arm) {
    double area = 0;
    double last = 0;
    for (double time : arm.distinct(p -> Math.min(p.y(), HORIZON))) {
      area += (time - last) * survival(arm, last);
      last = time;
    }
    return area;
  }

  private static Message distribution(Fit fit, int side) {
    return (Message) ((List<?>) fit.reply().items("distributions").get(0)).get(side);
  }

  @Test
  void eachArmsRiskIsKaplanAndMeiers() {
    Fit fit = frame(persons, "cumulative_risk", HORIZON).fit();
    Persons control = inArm(persons, 0);
    for (int arm = 1; arm <= 2; arm++) {
      assertClose(
          survival(control, HORIZON) - survival(inArm(persons, arm), HORIZON),
          fit.estimate(arm - 1).value());
    }
    assertClose(
        1 - survival(control, HORIZON), distribution(fit, 0).message("follow_up").number("risk"));
    assertEquals(
        control.sum(p -> p.y() <= HORIZON ? p.x() : 0),
        fit.reply().messages("outlines").get(0).number("events"));
    fit.assertSurvivesSaving();
  }

  @Test
  void meanTimeIsTheAreaUnderTheCurve() {
    Fit fit = frame(persons, "mean_time", HORIZON).fit();
    assertAllClose(
        new double[] {meanTime(inArm(persons, 0)), meanTime(inArm(persons, 1))},
        fit.detail(0).numbers("arm_means"));
  }

  @Test
  void theHazardRatioSolvesCoxsScoreEquation() {
    Fit fit = frame(persons, "hazard", Double.NaN).fit();
    double ratio = Math.exp(fit.estimate(0).value());
    double score =
        persons
            .where(p -> p.arm() < 2 && p.x() == 1)
            .sum(
                p -> {
                  double treated = ratio * atRisk(inArm(persons, 1), p.y());
                  return p.arm() - treated / (treated + atRisk(inArm(persons, 0), p.y()));
                });
    assertEquals(0, score, 1e-7);
    fit.assertSurvivesSaving();
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 220})
  void aCurveIsExactAtItsPointsHoweverItIsThinned(int clusters) {
    Persons trial = timed(unblocked(4, clusters, 10));
    Persons control = inArm(trial, 0);
    Message arm = distribution(frame(trial, "hazard", Double.NaN).fit(), 0);
    Message curve = arm.message("curve");
    double[] times = curve.numbers("time");
    for (int i = 0; i < times.length; i += 1 + times.length / 6) {
      assertClose(survival(control, times[i]), curve.numbers("survival")[i]);
      assertEquals(atRisk(control, times[i]), curve.numbers("at_risk")[i]);
    }
    double median = arm.numbers("quartiles")[1];
    assertTrue(survival(control, median) <= 0.5 && survival(control, Math.nextDown(median)) >= 0.5);
  }

  @Test
  void aHorizonPastFollowUpIsRefusedAlsoAfterSaving() {
    Fit fit =
        frame(persons.map(p -> p.y() > 1.2 ? p.withY(1.2).withX(0) : p), "cumulative_risk", 2)
            .fit();
    assertEquals("horizon_past_follow_up", fit.detail(0).text("problem"));
    assertEquals(
        "horizon_past_follow_up", fit.ask("estimate").messages("details").get(0).text("problem"));
  }

  @Test
  void censoringOneArmSoonerIsReported() {
    Persons followed = persons.map(p -> p.withX(1));
    assertFalse(
        frame(followed, "hazard", Double.NaN).fit().notices(0).contains("unequal_censoring"));
    Persons cut = followed.map(p -> p.arm() == 1 && p.subgroup() == 0 ? p.withY(0.01).withX(0) : p);
    assertTrue(frame(cut, "hazard", Double.NaN).fit().notices(0).contains("unequal_censoring"));
  }

  @Test
  void theWinDifferenceCountsEveryPairOfPersons() {
    Persons graded = unblocked(5, 8, 9).map(p -> p.withY(Math.rint(p.y() / 2)));
    Frame frame = Frame.of(graded).with("scale", "win_difference");
    frame.needs.put("pseudo", options("auto", "auto").put("pseudo", "rank"));
    Fit fit = frame.fit();
    Persons control = inArm(graded, 0);
    Persons treated = inArm(graded, 1);
    double wins =
        treated.sum(p -> control.sum(q -> Math.signum(p.y() - q.y())))
            / (treated.weight() * control.weight());
    assertClose(wins, fit.estimate(0).value());
    assertClose((1 + wins) / 2, fit.detail(0).message("wins").number("probability"));
    assertClose((1 + wins) / (1 - wins), fit.detail(0).message("wins").number("odds"));
    assertAllClose(
        Arrays.stream(graded.distinct(p -> p.y() + 0.0))
            .map(y -> control.where(p -> p.y() == y).weight())
            .toArray(),
        distribution(fit, 0).message("categories").numbers("persons"));
  }
}
