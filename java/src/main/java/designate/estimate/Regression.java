package designate.estimate;

import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.function.IntFunction;

/**
 * The weighted least squares problem of one model under one assignment, ready for any outcome. Sxx
 * = (MX)' diag(w) (MX) + within_xx is factored once for each pool.
 */
public final class Regression {
  // Long columns are combined in pieces that stay in the cache.
  private static final int TILE = 2048;

  private final Covariates covariates;
  private final Assignment assignment;
  private final Model model;
  private final Sweep sweep;
  private final Contrast contrast;
  private final double[][] swept;
  private final OrderedCholesky[] factors;
  private final int rank;

  /** Sweeps and factors the covariates. */
  public Regression(Covariates covariates, Assignment assignment, Model model) {
    this.covariates = covariates;
    this.assignment = assignment;
    this.model = model;
    factors = new OrderedCholesky[covariates.moments().pools()];
    DesignException.throwIf(
        factors.length > 1 && model != Model.INTERACTED, Problem.BLOCK_SLOPES_NEED_INTERACTED);
    sweep = model.sweep(assignment);
    contrast = model.contrast(assignment);
    swept = covariates.swept(sweep::apply);
    int kept = 0;
    for (int pool = 0; pool < factors.length; pool++) {
      factors[pool] = covariates.factor(pool, swept);
      kept += factors[pool].rank();
    }
    rank = kept;
  }

  /** Fits the moments' first outcome. */
  public AdjustedMeans fit() {
    return fitOutcomeOf(covariates);
  }

  /** Fits the first outcome of other moments that have the same clusters and covariates. */
  public AdjustedMeans fitOutcomeOf(Covariates same) {
    int outcome = covariates.count();
    return fit(same.moments().means()[outcome], pool -> same.withinWith(pool, outcome));
  }

  /** Fits an outcome that is constant within clusters. */
  public AdjustedMeans fit(double[] clusterValues) {
    return fit(clusterValues, pool -> new double[covariates.count()]);
  }

  private AdjustedMeans fit(double[] means, IntFunction<double[]> withinProducts) {
    if (covariates.count() == 0) {
      return new AdjustedMeans(this, new double[factors.length][0], means);
    }
    double[] values = sweep.apply(means);
    double[][] slopes = new double[factors.length][];
    for (int pool = 0; pool < factors.length; pool++) {
      int from = moments().start(pool);
      int to = moments().end(pool);
      double[] products = withinProducts.apply(pool);
      addProducts(values, from, to, products);
      slopes[pool] = factors[pool].solve(products);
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
        products[c] += Vectors.dot(swept[c], values, first, end);
      }
    }
  }

  private void adjust(
      double[] means, int pool, double[] slopes, int from, int to, double[] adjusted) {
    for (int first = from; first < to; first += TILE) {
      int end = Math.min(to, first + TILE);
      System.arraycopy(means, first, adjusted, first, end - first);
      for (int c = 0; c < slopes.length; c++) {
        covariates.addCentred(adjusted, -slopes[c], pool, c, first, end);
      }
    }
  }

  /** Returns X'a over a pool's clusters: the covariate imbalance that a contrast carries. */
  public double[] imbalance(Contrast target, int pool) {
    double[] imbalance = new double[covariates.count()];
    int from = Math.max(moments().start(pool), target.from());
    int to = Math.min(moments().end(pool), target.to());
    for (int first = from; first < to; first += TILE) {
      for (int c = 0; c < imbalance.length; c++) {
        imbalance[c] += covariates.applyCentred(target, pool, c, first, Math.min(to, first + TILE));
      }
    }
    return imbalance;
  }

  /**
   * Returns c = A'a, the contrast's coefficients on the unadjusted cluster means. Through the
   * slopes it reaches every cluster of the pools that the contrast touches.
   */
  public Contrast throughSlopes(Contrast target) {
    if (rank == 0) {
      return target;
    }
    int firstPool = poolOf(target.from());
    int lastPool = poolOf(target.to() - 1);
    int from = moments().start(firstPool);
    // These are numbered like the clusters, unless the first pools are left out.
    double[] coefficients = new double[moments().end(lastPool) - from];
    for (int pool = firstPool; pool <= lastPool; pool++) {
      double[] direction = factors[pool].solve(imbalance(target, pool));
      int end = moments().end(pool);
      for (int first = moments().start(pool); first < end; first += TILE) {
        subtractAlong(direction, target, first, Math.min(end, first + TILE), coefficients, from);
      }
    }
    return new Contrast(from, coefficients);
  }

  // Fills in a_j - w_j (MX)_j . direction for some clusters. The result starts at cluster `offset`.
  private void subtractAlong(
      double[] direction, Contrast target, int from, int to, double[] result, int offset) {
    for (int c = 0; c < direction.length; c++) {
      if (offset == 0) {
        Vectors.addScaled(result, direction[c], swept[c], from, to);
      } else {
        for (int j = from; j < to; j++) {
          result[j - offset] += direction[c] * swept[c][j];
        }
      }
    }
    double[] weights = moments().clusters().weights();
    for (int j = from; j < to; j++) {
      result[j - offset] = target.at(j) - weights[j] * result[j - offset];
    }
  }

  /** Returns the pool that holds a cluster. */
  public int poolOf(int cluster) {
    return moments().pool(assignment.clusters().block(cluster));
  }

  /** Returns the covariates. */
  public Covariates covariates() {
    return covariates;
  }

  /** Returns the moments. */
  public ClusterMoments moments() {
    return covariates.moments();
  }

  /** Returns the assignment. */
  public Assignment assignment() {
    return assignment;
  }

  /** Returns the model. */
  public Model model() {
    return model;
  }

  /** Returns M. */
  public Sweep sweep() {
    return sweep;
  }

  /** Returns the model's estimator of the average effect. */
  public Contrast contrast() {
    return contrast;
  }

  /** Returns MX by column. The arrays are shared. */
  public double[][] swept() {
    return swept;
  }

  /** Returns the factor of a pool's Sxx, which knows the columns kept. */
  public OrderedCholesky factor(int pool) {
    return factors[pool];
  }

  /** Returns the number of slopes fitted, over all pools. */
  public int rank() {
    return rank;
  }
}
