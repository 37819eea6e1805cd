package designate;

import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** Weighted least squares on a full design matrix, by Commons Math's QR decomposition. */
public final class LeastSquares {
  private final RealMatrix design;
  private final RealMatrix solver;

  /** Takes the design matrix by column. */
  public LeastSquares(List<double[]> columns, double[] weights) {
    design = MatrixUtils.createRealMatrix(columns.toArray(new double[0][])).transpose();
    RealMatrix roots =
        MatrixUtils.createRealDiagonalMatrix(Arrays.stream(weights).map(Math::sqrt).toArray());
    solver = new QRDecomposition(roots.multiply(design), 1e-10).getSolver().solve(roots);
  }

  /** Returns the coefficients for an outcome. */
  public double[] coefficients(double[] outcome) {
    return solver.operate(outcome);
  }

  /** Returns the matrix that turns an outcome into its residuals. */
  public RealMatrix residualMaker() {
    return MatrixUtils.createRealIdentityMatrix(design.getRowDimension())
        .subtract(design.multiply(solver));
  }
}
