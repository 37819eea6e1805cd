package designate.description;

import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.inference.Estimate;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class BlockSpreadTest {
  // The quantiles of chi-squared on two df, at 0.975 and 0.025.
  private static final double UPPER = -2 * Math.log(0.025);
  private static final double LOWER = -2 * Math.log(0.975);

  private static List<Estimate> effects(double... values) {
    return DoubleStream.of(values).mapToObj(value -> new Estimate(value, 1, 1e6)).toList();
  }

  private static void assertSpread(double factor, BlockSpread spread) {
    assertEquals(factor * Math.sqrt(32 / 2.0 - 1), spread.deviation(), 1e-9);
    assertEquals(factor * Math.sqrt(32 / UPPER - 1), spread.low(), 1e-3);
    assertEquals(factor * Math.sqrt(32 / LOWER - 1), spread.high(), 1e-3);
  }

  @Test
  void knownEqualErrorsGiveTheChiSquaredIntervalOfAVariance() {
    assertSpread(1, BlockSpread.ofPrecise(effects(-3, 1, 5), new double[] {2, 2, 2}, 0.05));
  }

  @Test
  void effectsThatAreSeenAtHalfTheirSizeHaveTwiceTheSpread() {
    List<Estimate> halved = Collections.nCopies(3, new Estimate(0.5, 0, Double.NaN));
    assertSpread(2, BlockSpread.ofPooled(effects(-3, 1, 5), halved, 0.05));
  }

  @Test
  void equalEffectsHaveNone() {
    assertEquals(
        new BlockSpread(0, 0, 0),
        BlockSpread.ofPrecise(effects(2, 2, 2), new double[] {1, 2, 3}, 0.05));
  }
}
