package designate.periods;

import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.linearization.Linearization;
import designate.variance.Variance;
import java.util.List;

/**
 * One effect in a trial over time.
 *
 * @param estimate the effect, which for a ratio is its log
 * @param linearization its arms' means and its coefficients on the units
 * @param variance its score for each of the trial's clusters
 */
public record PeriodEffect(Estimate estimate, Linearization linearization, Variance variance) {
  // The shares of the variance that no residual shows, from which it is added, and is not guessed.
  private static final double NOTICEABLE = 0.05;
  private static final double MOST_GUESSED = 0.25;

  /** Adds a variance that the scores do not hold. */
  PeriodEffect withMoreVariance(double added) {
    double error = Math.hypot(estimate.standardError(), Math.sqrt(added));
    return new PeriodEffect(
        new Estimate(estimate.value(), error, Double.isNaN(error) ? error : estimate.df()),
        linearization,
        variance);
  }

  /**
   * Allows for cluster-periods that the model fits exactly, as where a step has one cluster. They
   * are taken to vary as the others do. If the effect mostly rests on them, nothing checks that,
   * and it gets no standard error.
   */
  PeriodEffect allowingForUnseen() {
    double unseen = variance.unseenShare();
    if (unseen <= NOTICEABLE || estimate.standardError() == 0) {
      return this;
    }
    return withMoreVariance(
        unseen > MOST_GUESSED ? Double.NaN : variance.value() * unseen / (1 - unseen));
  }

  /** Returns some effects of one trial, with the covariance that their shared clusters give. */
  public static JointEstimates jointly(List<PeriodEffect> effects) {
    double[][] covariance = new double[effects.size()][effects.size()];
    for (int a = 0; a < covariance.length; a++) {
      for (int b = 0; b < covariance.length; b++) {
        PeriodEffect first = effects.get(a);
        PeriodEffect second = effects.get(b);
        double errors = first.estimate.standardError() * second.estimate.standardError();
        covariance[a][b] =
            errors > 0 && a != b ? first.variance.covariance(second.variance) : errors;
      }
    }
    return new JointEstimates(effects.stream().map(PeriodEffect::estimate).toList(), covariance);
  }
}
