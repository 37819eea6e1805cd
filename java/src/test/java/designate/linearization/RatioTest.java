package designate.linearization;

import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.moments.Problem;
import org.junit.jupiter.api.Test;

class RatioTest {
  private static final Units UNITS =
      new Units(
          new double[] {-0.3, -0.7, 0.5, 0.4, 0.1}, j -> j < 2 ? 0 : 1, j -> j, terms -> terms);

  private static Linearization of(Ratio ratio, double... means) {
    return ratio.of(Linearization.ofDifference(UNITS, means, 0, new Rounding(1e-12, 1)), means, 0);
  }

  @Test
  void termsAreTheDerivativeTowardsEachUnit() {
    double[] means = {0.2, 0.35, 0.5, 0.3, 0.8};
    double step = 1e-7;
    for (Ratio ratio : Ratio.values()) {
      Linearization whole = of(ratio, means);
      for (int j = 0; j < means.length; j++) {
        int arm = UNITS.arm().applyAsInt(j);
        double mean = whole.armMeans()[arm];
        double moved = ratio.link(mean + step * (means[j] - mean)) - ratio.link(mean);
        assertEquals(moved / step, whole.terms()[j], 1e-6);
      }
    }
    assertEquals(Math.log(0.45 / 0.305), of(Ratio.OF_MEANS, means).value(), 1e-12);
  }

  @Test
  void anArmWithoutEventsHasNoRatio() {
    assertProblem(Problem.NO_EVENTS, () -> of(Ratio.OF_MEANS, 0, 0, 0.5, 0.3, 0.8));
    assertProblem(Problem.NO_EVENTS, () -> of(Ratio.OF_ODDS, 0.2, 0.3, 1, 1, 1));
  }
}
