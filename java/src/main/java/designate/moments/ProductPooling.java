package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/** Builds cluster moments from cross-products that were summed elsewhere, as in a database. */
public final class ProductPooling {
  private ProductPooling() {}

  /**
   * Rescales each cluster's sums and adds them to its within matrix.
   *
   * @param unscaled the clusters, with the weights as given
   * @param centres the values from which the deviations were taken, by column and cluster; they
   *     need only be near the cluster means
   * @param scales the factor for each cluster's weights
   * @param pool each cluster's within matrix
   */
  public static ClusterMoments pool(
      Clusters unscaled,
      int covariates,
      double[][] centres,
      ClusterProducts products,
      double[] scales,
      int[] pool) {
    int columns = centres.length;
    int count = unscaled.count();
    int pools = Arrays.stream(pool).max().orElse(0) + 1;
    double[] origin = new double[columns];
    Arrays.setAll(origin, c -> count == 0 ? 0 : centres[c][0]);
    double[][] means = new double[columns][count];
    double[][] within = new double[pools][columns * columns];
    double[] outcomeSquares = new double[count];
    ClusterProducts centred = ClusterProducts.empty(count, columns, products.powers());
    for (int j = 0; j < count; j++) {
      double[] offsets = Arrays.copyOf(products.get(j, 1).data, columns + 1);
      MathArrays.scaleInPlace(1 / offsets[0], offsets);
      boolean[] constant = constantColumns(recentre(products.get(j, 1), offsets), centres, j);
      for (int power : products.keptPowers()) {
        DMatrixRMaj sums = recentre(products.get(j, power), offsets);
        clear(sums, constant);
        CommonOps_DDRM.scale(Math.pow(scales[j], power), sums);
        centred.set(j, power, sums);
      }
      DMatrixRMaj own = CommonOps_DDRM.extract(centred.get(j, 1), 1, columns + 1, 1, columns + 1);
      Vectors.addScaled(within[pool[j]], 1, own.data, 0, own.data.length);
      outcomeSquares[j] = columns > covariates ? own.get(covariates, covariates) : 0;
      for (int c = 0; c < columns; c++) {
        // Rounded first, a constant is the same number in every cluster.
        means[c][j] =
            constant[c]
                ? (centres[c][j] + offsets[c + 1]) - origin[c]
                : (centres[c][j] - origin[c]) + offsets[c + 1];
        DesignException.throwIf(!Double.isFinite(means[c][j]), Problem.INVALID_VALUE);
      }
    }
    Clusters clusters =
        new Clusters(
                unscaled.countsByBlock(),
                unscaled.sizes(),
                Vectors.product(unscaled.weights(), scales))
            .withEffectiveSizes(unscaled.effectiveSizes());
    return new ClusterMoments(clusters, covariates, origin, means, within, outcomeSquares, centred);
  }

  // A centre that is rounded leaves a constant column a spread below its last digit. Those products
  // need not be positive semi-definite, and CR2 would scale them up among the real ones.
  private static boolean[] constantColumns(DMatrixRMaj sums, double[][] centres, int cluster) {
    boolean[] constant = new boolean[centres.length];
    for (int c = 0; c < constant.length; c++) {
      double spread = Math.sqrt(Math.max(0, sums.get(c + 1, c + 1)) / sums.get(0, 0));
      constant[c] = spread <= Math.ulp(centres[c][cluster]) / 10;
    }
    return constant;
  }

  private static void clear(DMatrixRMaj sums, boolean[] columns) {
    for (int c = 0; c < columns.length; c++) {
      for (int other = 0; columns[c] && other < sums.numRows; other++) {
        sums.set(c + 1, other, 0);
        sums.set(other, c + 1, 0);
      }
    }
  }

  // Subtracts offset times the constant column from every other column, on both sides.
  private static DMatrixRMaj recentre(DMatrixRMaj sums, double[] offsets) {
    for (int r = 1; r < sums.numRows; r++) {
      for (int c = 0; c < sums.numCols; c++) {
        sums.add(r, c, -offsets[r] * sums.get(0, c));
      }
    }
    for (int c = 1; c < sums.numCols; c++) {
      for (int r = 0; r < sums.numRows; r++) {
        sums.add(r, c, -offsets[c] * sums.get(r, 0));
      }
    }
    return sums;
  }
}
