package designate.estimate;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.function.IntFunction;

/** The weighted least squares problem of one model under one assignment, ready for any outcome. */
public final class Regression extends Projection {
  private final Model model;
  private final Contrast contrast;

  /** Sweeps and factors the covariates. */
  public Regression(Covariates covariates, Assignment assignment, Model model) {
    super(covariates, assignment, model.sweep(assignment));
    DesignException.throwIf(
        covariates.moments().pools() > 1 && model != Model.INTERACTED,
        Problem.BLOCK_SLOPES_NEED_INTERACTED);
    this.model = model;
    contrast = model.contrast(assignment);
  }

  /** Fits the moments' first outcome. */
  public AdjustedMeans fit() {
    return fitOutcomeOf(covariates());
  }

  /** Fits the first outcome of other moments that have the same clusters and covariates. */
  public AdjustedMeans fitOutcomeOf(Covariates same) {
    int outcome = covariates().count();
    return fit(same.moments().means()[outcome], pool -> same.withinWith(pool, outcome));
  }

  /** Fits an outcome that is constant within clusters. */
  public AdjustedMeans fit(double[] clusterValues) {
    return fit(clusterValues, pool -> new double[covariates().count()]);
  }

  private AdjustedMeans fit(double[] means, IntFunction<double[]> withinProducts) {
    if (covariates().count() == 0) {
      return new AdjustedMeans(this, new double[moments().pools()][0], means);
    }
    double[] values = sweep().apply(means);
    double[][] slopes = new double[moments().pools()][];
    for (int pool = 0; pool < moments().pools(); pool++) {
      int from = moments().start(pool);
      int to = moments().end(pool);
      double[] products = withinProducts.apply(pool);
      addProducts(values, from, to, products);
      slopes[pool] = factor(pool).solve(products);
      // The swept outcome has served, and the adjusted means take its place.
      adjust(means, pool, slopes[pool], from, to, values);
    }
    return new AdjustedMeans(this, slopes, values);
  }

  // Weights some values in place, and adds their products with the swept covariates.
  private void addProducts(double[] values, int from, int to, double[] products) {
    double[] weights = moments().clusters().weights();
    for (int first = from; first < to; first += TILE) {
      int end = Math.min(to, first + TILE);
      for (int j = first; j < end; j++) {
        values[j] *= weights[j];
      }
      for (int c = 0; c < products.length; c++) {
        products[c] += Vectors.dot(swept()[c], values, first, end);
      }
    }
  }

  private void adjust(
      double[] means, int pool, double[] slopes, int from, int to, double[] adjusted) {
    for (int first = from; first < to; first += TILE) {
      int end = Math.min(to, first + TILE);
      System.arraycopy(means, first, adjusted, first, end - first);
      for (int c = 0; c < slopes.length; c++) {
        covariates().addCentred(adjusted, -slopes[c], pool, c, first, end);
      }
    }
  }

  /** Returns the model. */
  public Model model() {
    return model;
  }

  /** Returns the model's estimator of the average effect. */
  public Contrast contrast() {
    return contrast;
  }
}
