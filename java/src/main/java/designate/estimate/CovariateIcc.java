package designate.estimate;

import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The covariates' ICC matrix Gamma_x = (S_B + S_W)^-1 S_B, with S_B centred on block means.
 *
 * @param kept the columns that are not collinear with the blocks or with each other
 * @param matrix Gamma_x on those columns, by rows
 */
public record CovariateIcc(int[] kept, double[][] matrix) {
  /** Computes the matrix for one pool. */
  public static CovariateIcc of(Covariates covariates, int pool) {
    return of(covariates, blockCentred(covariates), pool);
  }

  /** Returns the trace for every pool. */
  public static double[] traces(Covariates covariates) {
    double[][] centred = blockCentred(covariates);
    double[] traces = new double[covariates.moments().pools()];
    Arrays.setAll(traces, pool -> of(covariates, centred, pool).trace());
    return traces;
  }

  private static double[][] blockCentred(Covariates covariates) {
    return covariates.swept(Grouping.ofBlocks(covariates.moments().clusters())::residuals);
  }

  private static CovariateIcc of(Covariates covariates, double[][] centred, int pool) {
    ClusterMoments moments = covariates.moments();
    int size = covariates.count();
    DMatrixRMaj between = new DMatrixRMaj(size, size);
    Vectors.addCrossProducts(
        covariates.weighted(centred), centred, moments.start(pool), moments.end(pool), between);
    DMatrixRMaj total = covariates.within(pool);
    CommonOps_DDRM.addEquals(total, between);
    OrderedCholesky factor = covariates.factor(pool, total);
    int[] kept = factor.kept();
    double[][] matrix = new double[kept.length][kept.length];
    for (int c = 0; c < kept.length; c++) {
      double[] column = factor.solve(CommonOps_DDRM.extractColumn(between, kept[c], null).data);
      for (int r = 0; r < kept.length; r++) {
        matrix[r][c] = column[kept[r]];
      }
    }
    return new CovariateIcc(kept, matrix);
  }

  /** Returns tr(Gamma_x), the number of cluster-level covariates that the columns amount to. */
  public double trace() {
    double trace = 0;
    for (int i = 0; i < matrix.length; i++) {
      trace += matrix[i][i];
    }
    return trace;
  }
}
