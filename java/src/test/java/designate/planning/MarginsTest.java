package designate.planning;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.inference.Power;
import designate.inference.Scale;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class MarginsTest {
  private static final PlanningValues EQUAL = new PlanningValues(20, 0, 0, 0.1, 0, 0, 0, 0, 1);
  private static final PlanningValues NEARLY =
      new PlanningValues(20, 1e-6, 1e-6, 0.1, 0, 0, 0, 0, 1);

  private static Plan plan(PlannedOutcome outcome, Scale scale, double... margins) {
    return new Plan(
        EQUAL,
        outcome,
        m -> 1,
        0.5,
        0.05,
        null,
        OptionalDouble.empty(),
        Margins.of(margins, scale));
  }

  @Test
  void withManyDfTheIntervalHasAKnownWidth() {
    Power test = new Power(2, 1e7, 0.05);
    double half = 2 * 1.959964;
    assertEquals(0.5, test.between(half, Double.POSITIVE_INFINITY), 1e-5);
    assertEquals(0.95, test.between(2 * half, 2 * half), 1e-5);
    assertEquals(0, test.between(0.9 * half, 0.9 * half), 1e-9);
  }

  @Test
  void theEffectNearestToEachMarginHasThePower() {
    Plan[] plans = {
      plan(new PlannedOutcome.Continuous(1, 0.8), Scale.DIFFERENCE, -0.4, 0.5),
      plan(new PlannedOutcome.Binary(0.3, Scale.RATIO, 0.9, 0), Scale.RATIO, 0.5, 2),
      plan(new PlannedHazard(0.4, 1, 0, EQUAL), Scale.RATIO, 0.5, 2)
    };
    for (Plan plan : plans) {
      double lowest = plan.detectableEffect(80, 0.8, false);
      double highest = plan.detectableEffect(80, 0.8, true);
      assertTrue(lowest < 0 && 0 < highest);
      assertEquals(0.8, plan.power(80, lowest), 1e-8);
      assertEquals(0.8, plan.power(80, highest), 1e-8);
      assertEquals(80, plan.requiredClusters(highest, 0.7999, 2, 1000).orElseThrow());
      assertEquals(Double.NaN, plan.detectableEffect(6, 0.8, true));
    }
  }

  @Test
  void sampledTrialsOfEqualBlocksHaveThePowerOfTheTTestOnTheirEffects() {
    for (int blocks : new int[] {4, 60}) {
      int clusters = 40 * blocks;
      double error = Math.sqrt((4 * (0.1 + 0.9 / 20) / 40 + 0.04) / blocks);
      Power exact = new Power(error, blocks - 1, 0.05);
      PlannedPower sampled =
          new ParallelDesign(NEARLY, clusters, blocks, 0.5, 0.05, OptionalDouble.of(0.2)).power();
      double effect = exact.detectableEffect(0.8);
      assertEquals(0.8, sampled.at(effect), 0.015);
      assertEquals(
          exact.between(effect, 1.2 * effect),
          sampled.between().applyAsDouble(effect, 1.2 * effect),
          0.02);
    }
  }
}
