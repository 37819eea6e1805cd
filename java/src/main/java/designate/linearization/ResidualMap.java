package designate.linearization;

/**
 * The map from the units' terms to their residuals. With the units' coefficients and owners, it is
 * all that a variance knows of an estimate's origin.
 */
public interface ResidualMap {
  /** Returns what the regression leaves of some terms that are already adjusted for covariates. */
  double[] residuals(double[] terms);
}
