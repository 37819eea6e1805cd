package designate.linearization;

import designate.moments.DesignException;
import designate.moments.Problem;

/**
 * The log of a ratio of the arms' means, g(treated) - g(control). By the delta method, each unit's
 * term becomes its distance from its arm's mean, times the slope of g at that mean.
 */
public enum Ratio {
  /** The ratio of the means: g is the log. */
  OF_MEANS,
  /** The ratio of their odds: g is the logit. */
  OF_ODDS;

  /** Returns g(mean). */
  public double link(double mean) {
    return Math.log(mean) - (this == OF_ODDS ? Math.log1p(-mean) : 0);
  }

  /** Returns the mean whose link has a value. */
  public double mean(double link) {
    return this == OF_ODDS ? 1 / (1 + Math.exp(-link)) : Math.exp(link);
  }

  /** Returns the slope of g at a mean. */
  public double slope(double mean) {
    return 1 / (this == OF_ODDS ? mean * (1 - mean) : mean);
  }

  // How far a mean lies inside the domain of g. It is negative outside.
  private double room(double mean) {
    return this == OF_ODDS ? Math.min(mean, 1 - mean) : mean;
  }

  /**
   * Turns a difference into this ratio.
   *
   * @param unadjusted each unit's own mean, less the origin
   * @throws DesignException if an arm has no events, or its adjusted mean is out of range
   */
  public Linearization of(Linearization difference, double[] unadjusted, double origin) {
    Units units = difference.units();
    double noise = difference.rounding().noise();
    // Covariates can adjust an arm without events to a mean a little above zero.
    for (double mean : units.armMeans(unadjusted)) {
      DesignException.throwIf(Math.abs(room(origin + mean)) <= noise, Problem.NO_EVENTS);
    }
    double[] means = difference.armMeans();
    for (double mean : means) {
      DesignException.throwIf(room(mean) <= noise, Problem.MEAN_OUTSIDE_SCALE);
    }
    double[] centres = units.armMeans(difference.terms());
    double[] slopes = {slope(means[0]), slope(means[1])};
    double[] terms = new double[unadjusted.length];
    for (int j = 0; j < terms.length; j++) {
      int arm = units.arm().applyAsInt(j);
      terms[j] = (difference.terms()[j] - centres[arm]) * slopes[arm];
    }
    return new Linearization(
        link(means[1]) - link(means[0]),
        means,
        units,
        terms,
        difference.rounding().times(Math.max(slopes[0], slopes[1])));
  }
}
