package designate.linearization;

import designate.estimate.Projection;
import designate.moments.DesignException;
import designate.moments.Problem;

/**
 * The map to residuals where each cluster is one unit.
 *
 * @param projection the columns that were taken out
 * @param centre what the residuals in a score are measured from
 * @param slopes the covariates' slopes, which give the persons' residuals within a cluster
 */
public record SingleUnits(Projection projection, Centre centre, double[][] slopes)
    implements ResidualMap {
  /** What a residual is measured from. */
  public enum Centre {
    /** The mean of its own arm in its own block. */
    CELL,
    /** The mean of its block, and one effect for the whole trial. */
    BLOCK,
    /** The mean of its arm in the whole trial, weighted as in the estimate. */
    ARM
  }

  /** Returns the map of some units, for a method that needs each cluster to be one unit. */
  public static SingleUnits of(Units units) {
    if (units.map() instanceof SingleUnits single) {
      return single;
    }
    throw new DesignException(Problem.NOT_FOR_PERIODS);
  }

  @Override
  public double[] residuals(double[] terms) {
    return projection.sweep().apply(terms);
  }
}
