package designate;

import designate.inference.Estimate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** The weighted regression on all rows, with n x n matrices and none of the engine's algebra. */
public final class DenseRegression {
  private final SimulatedTrial trial;
  private final RealMatrix solver;
  private final RealMatrix residualMaker;

  /** Fits block indicators, treatment terms (first), and both covariates. */
  public DenseRegression(SimulatedTrial trial, boolean interacted) {
    this.trial = trial;
    List<double[]> columns = new ArrayList<>();
    for (int b = 0; b < trial.clustersPerBlock.length; b++) {
      int block = b;
      double[] inBlock = trial.column(i -> trial.blockOf[trial.cluster[i]] == block ? 1 : 0);
      columns.add(inBlock);
      if (interacted || b == 0) {
        columns.add(b, trial.column(i -> trial.arm(i) * (interacted ? inBlock[i] : 1)));
      }
    }
    columns.addAll(List.of(trial.x1, trial.x2));
    RealMatrix design = MatrixUtils.createRealMatrix(columns.toArray(new double[0][])).transpose();
    RealMatrix roots =
        MatrixUtils.createRealDiagonalMatrix(trial.column(i -> Math.sqrt(trial.weight[i])));
    solver = new QRDecomposition(roots.multiply(design)).getSolver().solve(roots);
    residualMaker =
        MatrixUtils.createRealIdentityMatrix(trial.y.length).subtract(design.multiply(solver));
  }

  /** Returns a coefficient with its CR0 or CR2 standard error and Satterthwaite's df. */
  public Estimate coefficient(int index, boolean biasReduced) {
    RealVector row = solver.getRowVector(index);
    RealMatrix adjusted = MatrixUtils.createRealMatrix(trial.treated.length, trial.y.length);
    RealMatrix covariance = residualMaker.multiply(residualMaker.transpose());
    for (int j = 0; j < trial.treated.length; j++) {
      int own = j;
      int[] rows =
          IntStream.range(0, trial.y.length).filter(i -> trial.cluster[i] == own).toArray();
      double[] part = Arrays.stream(rows).mapToDouble(row::getEntry).toArray();
      if (biasReduced) {
        RealMatrix root =
            new EigenDecomposition(covariance.getSubMatrix(rows, rows)).getSquareRoot();
        part = MatrixUtils.inverse(root).operate(part);
      }
      for (int i = 0; i < rows.length; i++) {
        adjusted.setEntry(j, rows[i], part[i]);
      }
    }
    RealVector outcome = MatrixUtils.createRealVector(trial.y);
    RealMatrix gram = adjusted.multiply(covariance).multiply(adjusted.transpose());
    return new Estimate(
        row.dotProduct(outcome),
        adjusted.operate(residualMaker.operate(outcome)).getNorm(),
        Math.pow(gram.getTrace() / gram.getFrobeniusNorm(), 2));
  }
}
