package designate.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.apache.commons.math3.distribution.TDistribution;
import org.junit.jupiter.api.Test;

class MarginAndPoolingTest {
  private static final double NONE = Double.POSITIVE_INFINITY;

  @Test
  void equivalenceTakesTheNearerMargin() {
    Estimate estimate = new Estimate(0.2, 0.1, 12);
    TDistribution student = new TDistribution(12);
    MarginTest lower = MarginTest.of(estimate, -0.1, NONE, 0.05);
    assertEquals(student.cumulativeProbability(-3), lower.probability(), 1e-12);
    assertTrue(lower.shown());
    MarginTest both = MarginTest.of(estimate, -0.1, 0.1, 0.05);
    assertEquals(1, both.statistic(), 1e-12);
    assertEquals(student.cumulativeProbability(1), both.probability(), 1e-12);
    assertFalse(both.shown());
  }

  @Test
  void poolingFollowsBarnardAndRubin() {
    Estimate pooled =
        RubinsRules.pool(
            List.of(new Estimate(1, 2, 9), new Estimate(2, 2, 10), new Estimate(3, 2, 11)));
    // The imputation adds 4/3 to the variance of 4, and so a quarter of the total.
    assertEquals(2, pooled.value(), 1e-12);
    assertEquals(Math.sqrt(16.0 / 3), pooled.standardError(), 1e-12);
    assertEquals(1 / (1.0 / 32 + 13 / (11 * 10 * 0.75)), pooled.df(), 1e-12);
  }
}
