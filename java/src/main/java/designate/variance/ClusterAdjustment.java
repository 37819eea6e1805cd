package designate.variance;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Spectrum;
import designate.numeric.Vectors;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * One cluster's CR2 adjustment A_j = ((I - H)_j (I - H)_j')^(-1/2). It differs from the identity
 * only on the span of Z and WZ, so the cluster's rows are replaced by their at most 2v + 3
 * coordinates in the span of those and the residuals.
 */
final class ClusterAdjustment {
  private static final double FITTED_EXACTLY = 1e-12;
  // Eigenvalues carry an error near 1e-15, so one below this has fewer than six digits.
  private static final double RELIABLE = 1e-9;

  private final DMatrixRMaj weightedRows;
  private final DMatrixRMaj features;
  private final DMatrixRMaj weightedFeatures;
  private final DMatrixRMaj omega;
  private final double[] residuals;
  private final Spectrum spectrum;

  ClusterAdjustment(ClusterRows rows, HatMatrix hat, int cluster) {
    int regressors = rows.regressors();
    DMatrixRMaj coordinates = Spectrum.factor(gram(rows, cluster));
    int rank = coordinates.numRows;
    weightedRows = CommonOps_DDRM.extract(coordinates, 0, rank, 0, regressors);
    DMatrixRMaj plainRows =
        CommonOps_DDRM.extract(coordinates, 0, rank, regressors, 2 * regressors);
    residuals = CommonOps_DDRM.extractColumn(coordinates, 2 * regressors, null).data;

    DMatrixRMaj loadings = hat.loadings(cluster);
    features = CommonOps_DDRM.multTransB(plainRows, loadings, null);
    weightedFeatures = CommonOps_DDRM.multTransB(weightedRows, loadings, null);
    omega = hat.omega(cluster);
    DMatrixRMaj half = CommonOps_DDRM.mult(features, omega, null);
    CommonOps_DDRM.add(0.5, half, -1, weightedFeatures, half);
    DMatrixRMaj covariance = CommonOps_DDRM.identity(rank);
    CommonOps_DDRM.multAddTransB(half, features, covariance);
    CommonOps_DDRM.multAddTransB(features, half, covariance);
    spectrum = new Spectrum(covariance);
  }

  // The Gram matrix of the columns (WZ, Z, e). Only e's products with the others are used, so its
  // own may be overstated, which keeps the matrix positive when the residuals are rounding noise.
  private static DMatrixRMaj gram(ClusterRows rows, int cluster) {
    int size = rows.regressors();
    DMatrixRMaj gram = new DMatrixRMaj(2 * size + 1, 2 * size + 1);
    gram.set(2 * size, 2 * size, rows.residualSquaresBound(cluster));
    for (int r = 0; r < 2; r++) {
      DMatrixRMaj withResiduals = column(rows.residualSums(cluster, 1 - r));
      CommonOps_DDRM.insert(withResiduals, gram, r * size, 2 * size);
      CommonOps_DDRM.insert(
          CommonOps_DDRM.transpose(withResiduals, null), gram, 2 * size, r * size);
      for (int c = 0; c < 2; c++) {
        CommonOps_DDRM.extract(
            rows.sums(cluster, 2 - r - c), 0, size, 0, size, gram, r * size, c * size);
      }
    }
    return gram;
  }

  private static DMatrixRMaj column(double[] values) {
    return DMatrixRMaj.wrap(values.length, 1, values);
  }

  private static double inverseRoot(double eigenvalue) {
    DesignException.throwIf(
        eigenvalue > FITTED_EXACTLY && eigenvalue < RELIABLE, Problem.ILL_CONDITIONED);
    return eigenvalue > FITTED_EXACTLY ? 1 / Math.sqrt(eigenvalue) : 0;
  }

  /** Returns the least eigenvalue that is not zero, which is small where leverage is high. */
  double smallestEigenvalue() {
    return spectrum.smallestAbove(FITTED_EXACTLY);
  }

  /**
   * The cluster's part in one estimate. Each field is linear in the estimate's coefficients.
   *
   * @param score its score
   * @param coefficients its rows' coefficients, whose squares sum to the working variance
   * @param seen the part of those that the residuals show, whose squares sum to B_jj
   * @param links what gives B_jk = p_j' (I - H)_j (I - H)_k' p_k for its adjusted coefficients p: a
   *     pair that counts only within its cell or block, and then P_j and Q_j of {@link
   *     Satterthwaite}
   */
  record Part(double score, double[] coefficients, double[] seen, double[] links) {}

  /**
   * Returns the score with the adjustment applied twice. Without weights that is CR3: the change in
   * the estimate when the cluster is left out.
   */
  double jackknifeScore(Part part) {
    return Vectors.dot(
        spectrum.apply(value -> Math.pow(inverseRoot(value), 2), part.coefficients()), residuals);
  }

  /** Returns the part in an estimate whose row coefficients are w t'z. */
  Part part(double[] t) {
    double[] coefficients = CommonOps_DDRM.mult(weightedRows, column(t), null).data;
    double[] adjusted = spectrum.apply(ClusterAdjustment::inverseRoot, coefficients);
    double[] seen = spectrum.apply(value -> value > FITTED_EXACTLY ? 1 : 0, coefficients);
    double[] plain = CommonOps_DDRM.multTransA(features, column(adjusted), null).data;
    double[] weighted = CommonOps_DDRM.multTransA(weightedFeatures, column(adjusted), null).data;
    int rank = plain.length - 1;
    double[] links = new double[2 + 2 * rank];
    links[0] = plain[0];
    links[1] = omega.get(0, 0) * plain[0] / 2 - weighted[0];
    for (int r = 1; r <= rank; r++) {
      links[1 + r] = plain[r];
      double partner = plain[0] * omega.get(r, 0) - weighted[r];
      for (int c = 1; c <= rank; c++) {
        partner += omega.get(r, c) * plain[c] / 2;
      }
      links[1 + rank + r] = partner;
    }
    return new Part(Vectors.dot(adjusted, residuals), coefficients, seen, links);
  }
}
