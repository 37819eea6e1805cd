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
  /** Returns some effects of one trial, with the covariance that their shared clusters give. */
  public static JointEstimates jointly(List<PeriodEffect> effects) {
    double[][] covariance = new double[effects.size()][effects.size()];
    for (int a = 0; a < covariance.length; a++) {
      for (int b = 0; b < covariance.length; b++) {
        PeriodEffect first = effects.get(a);
        PeriodEffect second = effects.get(b);
        boolean vary = first.estimate.standardError() > 0 && second.estimate.standardError() > 0;
        covariance[a][b] = vary ? first.variance.covariance(second.variance) : 0;
      }
    }
    return new JointEstimates(effects.stream().map(PeriodEffect::estimate).toList(), covariance);
  }
}
