package designate.bridge;

import static designate.Checks.assertAllClose;
import static designate.Checks.assertClose;
import static designate.bridge.ByHand.inArm;
import static designate.bridge.ByHand.mean;
import static designate.bridge.ByHand.unblocked;
import static designate.bridge.Client.estimate;
import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.Fate;
import designate.design.Persons;
import designate.design.Persons.Person;
import designate.inference.Estimate;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/** Requests that compare a fit's arms, subgroups and slopes. */
class ContrastRequestsTest {
  private final Persons persons = unblocked(9, 9, 10, 11);

  private static Message contrast(int[] samples, int[] arms) {
    return message("sample", samples, "arm", arms).put("weight", new int[] {-1, 1});
  }

  private static double variance(Message mean, int arm) {
    return Math.pow(mean.numbers("std.error")[arm], 2);
  }

  @Test
  void twoTreatmentsAreComparedWithoutTheControl() {
    Message contrast = contrast(new int[2], new int[] {1, 2});
    Message reply =
        Frame.of(persons).fit().ask("joint_contrasts", "arms", 3, "contrasts", List.of(contrast));
    Estimate direct = Frame.of(persons.where(p -> p.arm() > 0)).fit().estimate(0);
    assertClose(mean(inArm(persons, 2)) - mean(inArm(persons, 1)), direct.value());
    assertClose(direct, estimate(reply.message("table"), 0));
    assertClose(Math.pow(direct.standardError(), 2), reply.vectors("covariance")[0][0]);
  }

  @Test
  void theTestOfThreeArmsHasWelchsStatistic() {
    // With one person in each cluster, each arm's mean has the variance s^2 / n.
    List<Person> rows = persons.all();
    Persons single =
        new Persons(
            IntStream.range(0, rows.size())
                .mapToObj(
                    i -> new Person(i, 0, rows.get(i).arm(), 0, Fate.USED, 1, 0, rows.get(i).y()))
                .toList());
    double[] means = new double[3];
    double[] precisions = new double[3];
    Arrays.setAll(means, arm -> mean(inArm(single, arm)));
    Arrays.setAll(
        precisions,
        arm ->
            inArm(single, arm).weight() / StatUtils.variance(inArm(single, arm).column(Person::y)));
    double centre = MathArrays.linearCombination(means, precisions) / StatUtils.sum(precisions);
    double wald =
        IntStream.range(0, 3)
            .mapToDouble(arm -> precisions[arm] * Math.pow(means[arm] - centre, 2))
            .sum();
    Message test =
        Frame.of(single).fit().ask("test_arms", "arms", new int[] {0, 1, 2}).message("test");
    double df = test.number("df.residual");
    assertEquals(2, test.number("df"));
    // Hotelling's factor turns the Wald statistic into an F.
    assertClose(wald / 2 * df / (df + 1), test.number("statistic"));
  }

  @Test
  void theArmsMeansShareOutTheVarianceOfTheirDifference() {
    Fit fit = Frame.of(persons).fit();
    Message means = fit.ask("arm_means");
    assertAllClose(
        new double[] {mean(inArm(persons, 0)), mean(inArm(persons, 1))}, means.numbers("estimate"));
    assertClose(
        Math.pow(fit.estimate(0).standardError(), 2), variance(means, 0) + variance(means, 1));
  }

  private static double slope(Persons persons) {
    SimpleRegression regression = new SimpleRegression();
    persons.all().forEach(p -> regression.addData(p.x(), p.y()));
    return regression.getSlope();
  }

  @Test
  void aModeratorIsTheDifferenceOfTheArmsSlopes() {
    Persons two = persons.where(p -> p.arm() < 2);
    Frame frame = Frame.of(two).covariate(Person::x).with("slopes", "arm");
    frame.needs.put("powers", "all");
    assertClose(
        slope(inArm(two, 1)) - slope(inArm(two, 0)),
        frame.fit().ask("moderators").message("table").number("estimate"));
  }

  private static double receipt(Person person) {
    return person.arm() > 0 && Math.sin(100 * person.x()) < 0.6 ? 1 : 0;
  }

  private Fit compliers() {
    return new Frame(persons)
        .outcome(Person::y, ContrastRequestsTest::receipt)
        .with("interval", "anderson-rubin")
        .fit();
  }

  @Test
  void aComplierEffectsLimitsLeaveAssignmentJustSignificant() {
    Message table = compliers().reply().message("table");
    assertClose(Frame.of(persons).fit().estimate(0).probability(), table.number("p.value"));
    for (String name : List.of("conf.low", "conf.high")) {
      double limit = table.number(name);
      assertClose(
          0.05,
          new Frame(persons)
              .outcome(p -> p.y() - limit * receipt(p))
              .fit()
              .estimate(0)
              .probability());
    }
  }

  @Test
  void theContrastOfOneComplierEffectHasThatEffectsTest() {
    Fit fit = compliers();
    List<Message> alone = List.of(message("sample", 0, "arm", 1).put("weight", 1));
    Message table = fit.ask("contrasts", "arms", 3, "contrasts", alone).message("table");
    for (String name : List.of("estimate", "p.value", "conf.low", "conf.high")) {
      assertEquals(fit.reply().message("table").number(name), table.number(name), 1e-7, name);
    }
    Message joint = fit.ask("joint_contrasts", "arms", 3, "contrasts", alone, "values", 0);
    assertClose(table.number("statistic"), joint.message("table").number("statistic"));
  }

  @Test
  void aFactorialHasTwoMainEffectsAndTheirInteraction() {
    List<Message> factors =
        List.of(
            message("level", new int[] {0, 1, 0, 1}, "count", 2),
            message("level", new int[] {0, 0, 1, 1}, "count", 2));
    double[][] weights =
        new Client().answer("factorial_weights", message("factors", factors)).vectors("weights");
    assertArrayEquals(
        new double[][] {{-0.5, 0.5, -0.5, 0.5}, {-0.5, -0.5, 0.5, 0.5}, {1, -1, -1, 1}}, weights);
  }

  @Test
  void pairsDifferInTheirArmOrTheirSubgroupButNotBoth() {
    Message request =
        message("outcome", new int[4], "arm", new int[] {1, 2, 1, 2})
            .put("subgroup", new int[] {0, 0, 1, 1})
            .put("available", new int[] {0, 1, 3});
    assertArrayEquals(
        new double[][] {{-1, 1, 0, 0}, {0, -1, 0, 1}},
        new Client().answer("pairwise_weights", request).vectors("weights"));
  }
}
