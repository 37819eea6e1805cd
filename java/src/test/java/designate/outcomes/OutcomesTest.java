package designate.outcomes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.Comparison;
import designate.design.Roster;
import designate.inference.Estimate;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import org.junit.jupiter.api.Test;

class OutcomesTest {
  @Test
  void leeBoundsTrimAPersonInPart() {
    double lost = Double.NaN;
    // The control arm keeps 5 of 8 and the treated arm all 4, of whom 2.5 are kept.
    Responses responses =
        new Responses(
            new int[] {0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 3, 3},
            Vectors.filled(12, 1),
            new double[] {1, 2, 3, lost, 0, 4, lost, lost, 2, 8, 4, 10},
            0);
    Roster roster = new Roster(new int[4], new int[] {0, 0, 1, 1});
    LeeBounds lee =
        new LeeBounds(
            new Comparison(responses.sample(roster, Estimand.INDIVIDUAL), 1, 0), responses);
    assertEquals(0.375, lee.trimmedShare(), 1e-12);
    assertEquals((2 + 4 + 8 / 2.0) / 2.5 - 2, lee.bounds().low().value(), 1e-12);
    assertEquals((10 + 8 + 4 / 2.0) / 2.5 - 2, lee.bounds().high().value(), 1e-12);
  }

  @Test
  void theIntervalIsTwoSidedForAPointAndOneSidedForDistantBounds() {
    Estimate zero = new Estimate(0, 1, 10);
    assertEquals(-2.228138852, new Bounds(zero, zero).interval(0.05)[0], 1e-8);
    assertEquals(-1.812461123, new Bounds(zero, new Estimate(1e4, 1, 10)).interval(0.05)[0], 1e-8);
  }

  @Test
  void aClearEffectSharpensTheOtherQValue() {
    assertArrayEquals(
        new double[] {0.2 / 0.8, 0.02 / 0.98}, SharpenedQ.of(new double[] {0.4, 0.01}), 1e-12);
  }
}
