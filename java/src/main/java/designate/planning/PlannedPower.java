package designate.planning;

import designate.inference.PlannedDesign;
import designate.inference.Power;
import designate.numeric.Distributions;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.distribution.GammaDistribution;
import org.apache.commons.math3.special.Gamma;

/**
 * A design's power, averaged over the blocks that the trial may recruit.
 *
 * <p>With small blocks, the variance has a term that sums each block's squared level times its
 * squared difference in size. A few blocks dominate it, so most trials have less than its mean. It
 * is taken as gamma, with the variance that normal levels and gamma sizes give it.
 */
final class PlannedPower {
  private static final int SLICES = 12;

  private final Power average;
  private final List<Power> equallyLikely;

  PlannedPower(PlannedDesign design, double alpha, double blockSpread, double variationInBlocks) {
    average = design.power(alpha, blockSpread, variationInBlocks);
    if (!design.hasSmallBlocks() || blockSpread * variationInBlocks == 0) {
      equallyLikely = List.of(average);
      return;
    }
    double kurtoses = 3 * 3 * (1 + variationInBlocks * variationInBlocks);
    equallyLikely =
        Arrays.stream(sliceMeans((design.blocks() - 1) / (kurtoses - 1)))
            .mapToObj(term -> design.power(alpha, blockSpread * Math.sqrt(term), variationInBlocks))
            .map(given -> new Power(given.standardError(), average.df(), alpha))
            .toList();
  }

  PlannedPower(Power average, List<Power> equallyLikely) {
    this.average = average;
    this.equallyLikely = equallyLikely;
  }

  // The means of equally likely slices of a gamma variable whose own mean is 1.
  private static double[] sliceMeans(double shape) {
    GammaDistribution gamma = new GammaDistribution(null, shape, 1, 1e-14);
    double[] means = new double[SLICES];
    double before = 0;
    for (int slice = 1; slice <= SLICES; slice++) {
      double edge = gamma.inverseCumulativeProbability((double) slice / SLICES);
      double upTo = slice < SLICES ? Math.max(before, Gamma.regularizedGammaP(shape + 1, edge)) : 1;
      means[slice - 1] = SLICES * (upTo - before);
      before = upTo;
    }
    return means;
  }

  /** Returns the test with the mean variance. */
  Power average() {
    return average;
  }

  double at(double effect) {
    return equallyLikely.stream().mapToDouble(test -> test.at(effect)).average().orElseThrow();
  }

  double detectableEffect(double power) {
    if (equallyLikely.size() == 1) {
      return equallyLikely.get(0).detectableEffect(power);
    }
    UnivariateFunction excess = effect -> at(effect) - power;
    if (excess.value(0) >= 0) {
      return 0;
    }
    double upper = 4 * average.standardError();
    while (excess.value(upper) < 0) {
      upper *= 2;
    }
    return Distributions.root(excess, 0, upper);
  }
}
