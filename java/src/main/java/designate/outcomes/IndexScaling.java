package designate.outcomes;

import designate.design.Sample;
import designate.moments.Spread;
import designate.numeric.Vectors;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * How an index's parts are standardized and weighted.
 *
 * @param means each part's mean in the arms that standardize it
 * @param deviations its standard deviation there, or zero if it has none
 * @param weights its weight
 */
public record IndexScaling(double[] means, double[] deviations, double[] weights) {
  /**
   * Standardizes the parts by some arms.
   *
   * @param parts each part's own sample
   * @param complete the rows that have every part, for inverse-covariance weights; else null
   */
  public static IndexScaling of(List<Sample> parts, @Nullable Sample complete, IntPredicate arms) {
    List<Spread> spreads = parts.stream().map(part -> OutcomeIndex.spread(part, arms)).toList();
    double[] deviations = spreads.stream().mapToDouble(OutcomeIndex::deviation).toArray();
    return new IndexScaling(
        spreads.stream().mapToDouble(Spread::mean).toArray(),
        deviations,
        complete == null
            ? Vectors.filled(deviations.length, 1.0 / deviations.length)
            : OutcomeIndex.inverseCovarianceWeights(complete, arms, deviations));
  }

  /** Returns the factor by which each centred part enters the index. */
  public double[] multipliers() {
    return MathArrays.ebeDivide(weights, deviations);
  }

  /** Returns whether this scaling, made from the control arm, is too unstable for a test. */
  public boolean isUnstable(List<Sample> parts, @Nullable Sample complete, int control) {
    double[] persons = parts.stream().mapToDouble(IndexScaling::persons).toArray();
    double completeShare =
        complete == null ? Double.POSITIVE_INFINITY : persons(complete) / StatUtils.mean(persons);
    return new IndexStability(parts, control).unstable(weights, completeShare);
  }

  private static double persons(Sample sample) {
    return sample.moments().clusters().persons();
  }
}
