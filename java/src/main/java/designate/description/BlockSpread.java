package designate.description;

import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.numeric.Distributions;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.UnivariateFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The standard deviation of the blocks' true effects. The estimate is by moments, as in DerSimonian
 * and Laird (1986). The interval holds each value that the test of equal effects does not reject in
 * either tail, once its square is added to the effects' variances. It takes the blocks as a sample,
 * and widens where their effects have heavy tails.
 *
 * @param deviation the estimate
 * @param low the interval's lower limit
 * @param high its upper limit
 */
public record BlockSpread(double deviation, double low, double high) {
  /** The result where there is no test of equal effects. */
  public static final BlockSpread NONE = new BlockSpread(Double.NaN, Double.NaN, Double.NaN);

  private static final double ACCURACY = 1e-8;

  /** Estimates the spread of effects that each have a precise standard error. */
  static BlockSpread ofPrecise(List<Estimate> effects, double[] weights, double alpha) {
    return of(
        excess(effects, weights),
        added ->
            JointTest.ofEqualIndependent(effects.stream().map(e -> widened(e, added)).toList()),
        effects,
        alpha);
  }

  /**
   * Estimates the spread of effects whose variances are pooled.
   *
   * @param ofUnitEffect what an effect of 1 in a block adds to its value and its standard error
   */
  static BlockSpread ofPooled(List<Estimate> effects, List<Estimate> ofUnitEffect, double alpha) {
    double[] weights = effects.stream().mapToDouble(JointTest::pooledWeight).toArray();
    double[] shares = MathArrays.normalizeArray(weights, 1);
    // Unequal clusters turn a part of a block's effect into what looks like its noise.
    double seen = 0;
    for (int b = 0; b < shares.length; b++) {
      Estimate unit = ofUnitEffect.get(b);
      seen += shares[b] * (1 - shares[b]) * (Math.pow(unit.value(), 2) - variance(unit));
    }
    double visible = seen / (1 - StatUtils.sumSq(shares));
    return visible > 0
        ? of(
            excess(effects, weights) / visible,
            added -> JointTest.ofEqualPooled(effects, visible * added),
            effects,
            alpha)
        : NONE;
  }

  private static double variance(Estimate effect) {
    return Math.pow(effect.standardError(), 2);
  }

  // The added variance is known, so it raises Satterthwaite's df.
  private static Estimate widened(Estimate effect, double added) {
    double total = variance(effect) + added;
    return new Estimate(
        effect.value(),
        Math.sqrt(total),
        Math.min(JointTest.MOST_DF, effect.df() * Math.pow(total / variance(effect), 2)));
  }

  // The effects' weighted variance, less what their own errors explain.
  private static double excess(List<Estimate> effects, double[] weights) {
    double[] shares = MathArrays.normalizeArray(weights, 1);
    double mean = Vectors.dot(shares, effects.stream().mapToDouble(Estimate::value).toArray());
    double sum = 0;
    for (int b = 0; b < shares.length; b++) {
      Estimate effect = effects.get(b);
      sum += shares[b] * (Math.pow(effect.value() - mean, 2) - (1 - shares[b]) * variance(effect));
    }
    return sum / (1 - StatUtils.sumSq(shares));
  }

  private static BlockSpread of(
      double excess, DoubleFunction<JointTest> test, List<Estimate> effects, double alpha) {
    double noise = effects.stream().mapToDouble(BlockSpread::variance).average().orElseThrow();
    double heaviness = heaviness(effects.stream().mapToDouble(Estimate::value).toArray());
    DoubleUnaryOperator probability =
        spread -> {
          double added = spread * spread;
          JointTest joint = test.apply(added);
          // The test already allows for the tails of the noise, so only the added part counts.
          double df = joint.df() / (1 + heaviness * Math.pow(added / (added + noise), 2));
          return Double.isNaN(joint.denominatorDf())
              ? Distributions.upperChiSquared(joint.statistic() * df / joint.df(), df)
              : Distributions.upperF(joint.statistic(), df, joint.denominatorDf());
        };
    double unit = Math.sqrt(Math.max(excess, noise));
    double low = limit(probability, alpha / 2, unit);
    double high = limit(probability, 1 - alpha / 2, unit);
    // A block that holds most of the weight can take the moments to a value that the test rejects.
    return new BlockSpread(
        Math.max(low, Math.min(high, Math.sqrt(Math.max(0, excess)))), low, high);
  }

  // How much more a sample variance varies than a normal one would, by Bonett's (2006) kurtosis.
  private static double heaviness(double[] values) {
    int count = values.length;
    double squares = (count - 1) * StatUtils.variance(values);
    if (count <= 5 || squares == 0) {
      return 0;
    }
    int trimmed = (int) (count / (2 * Math.sqrt(count - 4)));
    double centre =
        StatUtils.mean(Arrays.stream(values).sorted().toArray(), trimmed, count - 2 * trimmed);
    double kurtosis =
        count
            * Arrays.stream(values).map(x -> Math.pow(Math.pow(x - centre, 2) / squares, 2)).sum();
    return Math.max(0, (kurtosis - (count - 3.0) / count) / 2 - 1);
  }

  // The p-value rises with the spread that is allowed for.
  private static double limit(DoubleUnaryOperator probability, double wanted, double unit) {
    UnivariateFunction gap = x -> probability.applyAsDouble(x * unit) - wanted;
    if (gap.value(0) >= 0) {
      return 0;
    }
    double upper = 1;
    while (gap.value(upper) < 0) {
      upper *= 2;
    }
    return unit
        * new BrentSolver(ACCURACY, ACCURACY, 0).solve(1000, gap, upper > 1 ? upper / 2 : 0, upper);
  }
}
