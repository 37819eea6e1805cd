package designate.planning;

import designate.inference.Power;
import designate.numeric.Distributions;

/**
 * A design's test, with the two parts of its variance.
 *
 * @param withinBlocks the test if every block had the same effect, in standard deviations
 * @param treatedShare the share treated
 * @param ofBlocks the variance that the blocks' own effects add, on the scale of the effect
 */
public record PlannedTest(Power withinBlocks, double treatedShare, double ofBlocks) {
  /** Returns the standard error, given the persons' standard deviation on the effect's scale. */
  double standardError(double deviation) {
    return Math.hypot(deviation * withinBlocks.standardError(), Math.sqrt(ofBlocks));
  }

  double df() {
    return withinBlocks.df();
  }

  double critical() {
    return Distributions.criticalT(withinBlocks.alpha(), df());
  }
}
