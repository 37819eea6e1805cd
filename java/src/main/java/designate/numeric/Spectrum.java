package designate.numeric;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.eig.SymmetricQRAlgorithmDecomposition_DDRM;

/** The eigenvalues and eigenvectors of a symmetric matrix. */
public final class Spectrum {
  private final double[] values;
  private final double[][] vectors;

  /** Decomposes a symmetric matrix, which is left unchanged. */
  public Spectrum(DMatrixRMaj symmetric) {
    SymmetricQRAlgorithmDecomposition_DDRM eigen = new SymmetricQRAlgorithmDecomposition_DDRM(true);
    eigen.setComputeVectorsWithValues(true);
    if (!eigen.decompose(symmetric.copy())) {
      throw new IllegalStateException("the eigenvalue iteration did not converge");
    }
    values = new double[symmetric.numRows];
    vectors = new double[values.length][];
    for (int i = 0; i < values.length; i++) {
      values[i] = eigen.getEigenvalue(i).real;
      vectors[i] = eigen.getEigenVector(i).data;
    }
  }

  /** Returns the smallest eigenvalue. */
  public double smallest() {
    return StatUtils.min(values);
  }

  /** Returns f(S) x, where f acts on the eigenvalues of S. */
  public double[] apply(DoubleUnaryOperator function, double[] x) {
    double[] result = new double[x.length];
    for (int i = 0; i < values.length; i++) {
      double along = function.applyAsDouble(values[i]) * Vectors.dot(x, vectors[i]);
      Vectors.addScaled(result, along, vectors[i], 0, x.length);
    }
    return result;
  }
}
