package designate.estimate;

import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;

/**
 * The columns that a weighted regression takes out of the clusters' means: those of a sweep M, and
 * the covariates. Sxx = (MX)' diag(w) (MX) + within_xx is factored once for each pool.
 */
public class Projection {
  // Long columns are combined in pieces that stay in the cache.
  static final int TILE = 2048;

  private final Covariates covariates;
  private final Assignment assignment;
  private final Sweep sweep;
  private final double[][] swept;
  private final OrderedCholesky[] factors;
  private final int rank;

  Projection(Covariates covariates, Assignment assignment, Sweep sweep) {
    this.covariates = covariates;
    this.assignment = assignment;
    this.sweep = sweep;
    swept = covariates.swept(sweep::apply);
    factors = new OrderedCholesky[covariates.moments().pools()];
    int kept = 0;
    for (int pool = 0; pool < factors.length; pool++) {
      factors[pool] = covariates.factor(pool, swept);
      kept += factors[pool].rank();
    }
    rank = kept;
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

  /** Returns M. */
  public Sweep sweep() {
    return sweep;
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
