package designate.numeric;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.eig.SymmetricQRAlgorithmDecomposition_DDRM;

/** The eigenvalues and eigenvectors of a symmetric matrix. */
public final class Spectrum {
  private static final double SHIFT = 0x1p-26;

  private final double[] values;
  private final double[][] vectors;

  /** Decomposes a symmetric matrix, which is left unchanged. */
  public Spectrum(DMatrixRMaj symmetric) {
    SymmetricQRAlgorithmDecomposition_DDRM eigen = new SymmetricQRAlgorithmDecomposition_DDRM(true);
    eigen.setComputeVectorsWithValues(true);
    // EJML seeks each eigenvalue to its own precision, which fails where many are zero but for
    // rounding. A small shift moves those away from zero, and leaves the eigenvectors as they are.
    double shift = SHIFT * CommonOps_DDRM.elementMaxAbs(symmetric);
    DMatrixRMaj shifted = symmetric.copy();
    for (int i = 0; i < shifted.numRows; i++) {
      shifted.add(i, i, shift);
    }
    if (!eigen.decompose(shifted)) {
      throw new IllegalStateException("the eigenvalue iteration did not converge");
    }
    values = new double[symmetric.numRows];
    vectors = new double[values.length][];
    for (int i = 0; i < values.length; i++) {
      values[i] = eigen.getEigenvalue(i).real - shift;
      vectors[i] = eigen.getEigenVector(i).data;
    }
  }

  /** Returns F with F'F equal to a positive semi-definite matrix, and as few rows as its rank. */
  public static DMatrixRMaj factor(DMatrixRMaj gram) {
    // With a unit diagonal, each column keeps its own precision whatever its scale.
    double[] scales = new double[gram.numRows];
    Arrays.setAll(scales, i -> Math.sqrt(Math.max(0, gram.get(i, i))));
    double[] inverses = new double[scales.length];
    Arrays.setAll(inverses, i -> scales[i] > 0 ? 1 / scales[i] : 0);
    DMatrixRMaj scaled = gram.copy();
    CommonOps_DDRM.multRows(inverses, scaled);
    CommonOps_DDRM.multCols(scaled, inverses);
    Spectrum spectrum = new Spectrum(scaled);
    List<double[]> rows = new ArrayList<>();
    for (int i = 0; i < scales.length; i++) {
      if (spectrum.values[i] > Math.ulp(1.0)) {
        rows.add(
            MathArrays.scale(
                Math.sqrt(spectrum.values[i]), Vectors.product(spectrum.vectors[i], scales)));
      }
    }
    return new DMatrixRMaj(rows.toArray(new double[0][]));
  }

  /** Returns the smallest eigenvalue. */
  public double smallest() {
    return StatUtils.min(values);
  }

  /** Returns the smallest eigenvalue that is above a floor, or infinity. */
  public double smallestAbove(double floor) {
    return Arrays.stream(values).filter(v -> v > floor).min().orElse(Double.POSITIVE_INFINITY);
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
