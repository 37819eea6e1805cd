package designate.variance;

import designate.estimate.Contrast;
import designate.estimate.Grouping;
import designate.estimate.Level;
import designate.estimate.Projection;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.function.IntFunction;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.jspecify.annotations.Nullable;

/**
 * The regression's rows as the sandwiches see them. Within a cluster every quantity is linear in z,
 * which is 1 followed by a row's deviations from the cluster's means of x and y.
 */
final class ClusterRows {
  private final SingleUnits map;
  private final Projection projection;
  private final double[] residuals;
  private final @Nullable ClusterProducts products;
  private final double persons;

  ClusterRows(Linearization estimate, SeType type) {
    map = SingleUnits.of(estimate.units());
    projection = map.projection();
    residuals = map.residuals(estimate.terms());
    ClusterMoments moments = projection.moments();
    boolean aggregated = projection.covariates().level() == Level.CLUSTER;
    persons = aggregated ? moments.clusters().count() : moments.clusters().persons();
    boolean oneRowEach = persons == moments.clusters().count();
    if (oneRowEach || (type != SeType.CR2 && projection.rank() == 0)) {
      products = null;
    } else {
      products = moments.products();
      DesignException.throwIf(
          products == null
              || (type == SeType.CR2 && products.powers() != ClusterProducts.Powers.ALL),
          Problem.SE_NEEDS_ROWS);
    }
  }

  Projection projection() {
    return projection;
  }

  /** Returns n, the number of rows in the regression. */
  double persons() {
    return persons;
  }

  /**
   * Returns the number of entries of z that the regressors use: the constant and the covariates.
   */
  int regressors() {
    return projection.covariates().count() + 1;
  }

  /** Returns a cluster's sum of w^power z z'. */
  DMatrixRMaj sums(int cluster, int power) {
    if (products != null) {
      return products.get(cluster, power);
    }
    DMatrixRMaj oneRow = new DMatrixRMaj(regressors() + 1, regressors() + 1);
    oneRow.set(0, 0, Math.pow(weight(cluster), power));
    return oneRow;
  }

  /** Returns a cluster's sum of w^power z e, for the regressors' entries of z. */
  double[] residualSums(int cluster, int power) {
    DMatrixRMaj loadings = DMatrixRMaj.wrap(regressors() + 1, 1, residualLoadings(cluster));
    return Arrays.copyOf(
        CommonOps_DDRM.mult(sums(cluster, power), loadings, null).data, regressors());
  }

  /** Returns an upper bound on a cluster's sum of e^2 that no rounding can make too small. */
  double residualSquaresBound(int cluster) {
    double[] loadings = residualLoadings(cluster);
    DMatrixRMaj sums = sums(cluster, 0);
    double norm = 0;
    for (int c = 0; c < loadings.length; c++) {
      norm += Math.abs(loadings[c]) * Math.sqrt(Math.max(0, sums.get(c, c)));
    }
    return 2 * norm * norm;
  }

  // A row's residual is e_j + (y - y_j) - (x - x_j) gamma.
  private double[] residualLoadings(int cluster) {
    double[] loadings = new double[regressors() + 1];
    double[] slopes = map.slopes()[projection.poolOf(cluster)];
    loadings[0] = residuals[cluster];
    for (int c = 0; c < slopes.length; c++) {
      loadings[c + 1] = -slopes[c];
    }
    loadings[regressors()] = 1;
    return loadings;
  }

  /**
   * An estimate that is linear in the rows.
   *
   * @param from the first cluster that it reaches
   * @param to the cluster after the last
   * @param coefficients for each cluster, the t such that a row's coefficient is w t'z
   */
  record Reach(int from, int to, IntFunction<double[]> coefficients) {}

  /** Returns a combination of common slopes. */
  Reach ofSlopes(double[] loadings) {
    return along(projection.factor(0).solve(loadings));
  }

  /** Returns the combinations of common slopes on which a whitened imbalance is the loadings. */
  Reach[] ofWhitenedSlopes() {
    double[][] directions = new double[projection.rank()][regressors() - 1];
    for (int c = 0; c < regressors() - 1; c++) {
      double[] unit = new double[regressors() - 1];
      unit[c] = 1;
      double[] whitened = projection.factor(0).whiten(unit);
      for (int r = 0; r < whitened.length; r++) {
        directions[r][c] = whitened[r];
      }
    }
    return Arrays.stream(directions).map(this::along).toArray(Reach[]::new);
  }

  /** Returns a cluster's t in its own block's effect, if the slopes were known. */
  double[] inOwnBlock(int cluster) {
    Grouping cells = projection.assignment().cells();
    double[] t = new double[regressors()];
    t[0] = projection.assignment().sign(cluster) / cells.weight(cells.of(cluster));
    return t;
  }

  private Reach along(double[] direction) {
    return new Reach(
        0,
        residuals.length,
        cluster -> {
          double[] t = new double[regressors()];
          for (int c = 0; c < direction.length; c++) {
            t[0] += direction[c] * projection.swept()[c][cluster];
            t[c + 1] = direction[c];
          }
          return t;
        });
  }

  /** Returns a contrast of the adjusted means. */
  Reach ofContrast(Contrast contrast) {
    Contrast total = projection.throughSlopes(contrast);
    int firstPool = projection.poolOf(contrast.from());
    double[][] directions = new double[projection.poolOf(contrast.to() - 1) - firstPool + 1][];
    for (int i = 0; i < directions.length; i++) {
      int pool = firstPool + i;
      directions[i] = projection.factor(pool).solve(projection.imbalance(contrast, pool));
    }
    return new Reach(
        total.from(),
        total.to(),
        cluster -> {
          double[] t = new double[regressors()];
          t[0] = total.at(cluster) / weight(cluster);
          double[] direction = directions[projection.poolOf(cluster) - firstPool];
          for (int c = 0; c < direction.length; c++) {
            t[c + 1] = -direction[c];
          }
          return t;
        });
  }

  private double weight(int cluster) {
    return projection.moments().clusters().weights()[cluster];
  }
}
