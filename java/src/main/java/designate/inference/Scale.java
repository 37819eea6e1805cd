package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Regression;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;

/**
 * How two arms' adjusted means are compared: by g(treated) - g(control), for a link g. The variance
 * on every scale is that of the difference, after each u_j is replaced by (u_j - its arm's mean)
 * times g' at that mean.
 */
public enum Scale {
  /** The difference. */
  DIFFERENCE,
  /** The log of the ratio. */
  RATIO,
  /** The log of the ratio of the odds. */
  ODDS_RATIO;

  /** Returns g(mean). */
  public double link(double mean) {
    return switch (this) {
      case DIFFERENCE -> mean;
      case RATIO -> Math.log(mean);
      case ODDS_RATIO -> Math.log(mean) - Math.log1p(-mean);
    };
  }

  /** Returns the mean whose link has a value. */
  public double mean(double link) {
    return switch (this) {
      case DIFFERENCE -> link;
      case RATIO -> Math.exp(link);
      case ODDS_RATIO -> 1 / (1 + Math.exp(-link));
    };
  }

  /** Returns g'(mean). */
  public double slope(double mean) {
    return switch (this) {
      case DIFFERENCE -> 1;
      case RATIO -> 1 / mean;
      case ODDS_RATIO -> 1 / (mean * (1 - mean));
    };
  }

  /** Returns how far a mean lies inside the link's domain, which is negative if it is outside. */
  double room(double mean) {
    return switch (this) {
      case DIFFERENCE -> Double.POSITIVE_INFINITY;
      case RATIO -> mean;
      case ODDS_RATIO -> Math.min(mean, 1 - mean);
    };
  }

  /** Returns the adjusted means whose difference has the variance of the effect on this scale. */
  AdjustedMeans linearize(AdjustedMeans fit, double origin, double noise) {
    if (this == DIFFERENCE) {
      return fit;
    }
    Regression regression = fit.regression();
    ClusterMoments moments = regression.moments();
    double[] means = fit.armMeans();
    // Covariates can adjust an arm without events to a mean a little above zero.
    double[] unadjusted =
        new AdjustedMeans(regression, fit.slopes(), moments.means()[moments.covariates()])
            .armMeans();
    for (int arm = 0; arm < 2; arm++) {
      DesignException.throwIf(Math.abs(room(origin + unadjusted[arm])) <= noise, Problem.NO_EVENTS);
    }
    for (int arm = 0; arm < 2; arm++) {
      DesignException.throwIf(room(origin + means[arm]) <= noise, Problem.MEAN_OUTSIDE_SCALE);
    }
    double[] slopes = {slope(origin + means[0]), slope(origin + means[1])};
    double[] values = new double[fit.values().length];
    for (int j = 0; j < values.length; j++) {
      int arm = regression.assignment().arm(j);
      values[j] = (fit.values()[j] - means[arm]) * slopes[arm];
    }
    return new AdjustedMeans(regression, fit.slopes(), values);
  }
}
