package designate.periods;

import designate.inference.Estimate;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.stat.StatUtils;

/**
 * The regression of a wedge's unit means on given columns, the covariate and the strata, with CR2.
 * Every matrix is written out.
 */
final class DenseFit {
  private final int[] units;
  private final Wedge wedge;
  private final int clusters;
  private final RealMatrix design;
  private final RealMatrix weights;
  private final double[] outcome;
  private final RealMatrix solver;
  private final RealMatrix residualMaker;
  private double logDeterminant;

  /** Fits all the periods, or all but the first and the last, which have only one condition. */
  DenseFit(Wedge wedge, boolean allPeriods, double lambda, List<IntToDoubleFunction> given) {
    this.wedge = wedge;
    clusters = Vectors.countOf(wedge.cluster);
    units = wedge.units(u -> allPeriods || wedge.period(u) % (wedge.periods - 1) != 0);
    List<IntToDoubleFunction> columns = new ArrayList<>(given);
    columns.add(u -> wedge.covariate[u]);
    Arrays.stream(Vectors.gather(wedge.stratum, units))
        .distinct()
        .forEach(s -> columns.add(u -> wedge.stratum[u] == s ? 1 : 0));
    RealMatrix map = MatrixUtils.createRealIdentityMatrix(units.length);
    for (int j = 0; j < clusters; j++) {
      int[] own = rowsOf(j);
      double total = Arrays.stream(own).mapToDouble(i -> wedge.weight[units[i]]).sum();
      double theta = 1 - Math.pow(1 + lambda * total, -0.5);
      logDeterminant += Math.log(1 + lambda * total);
      for (int r : own) {
        for (int c : own) {
          map.addToEntry(r, c, -theta * wedge.weight[units[c]] / total);
        }
      }
    }
    double[][] raw =
        columns.stream()
            .map(column -> Arrays.stream(units).mapToDouble(column).toArray())
            .toArray(double[][]::new);
    design = map.multiply(MatrixUtils.createRealMatrix(raw).transpose());
    outcome = map.operate(Vectors.gather(wedge.outcome, units));
    weights = MatrixUtils.createRealDiagonalMatrix(Vectors.gather(wedge.weight, units));
    RealMatrix products = design.transpose().multiply(weights).multiply(design);
    logDeterminant += Math.log(new LUDecomposition(products).getDeterminant());
    solver = MatrixUtils.inverse(products).multiply(design.transpose()).multiply(weights);
    residualMaker =
        MatrixUtils.createRealIdentityMatrix(units.length).subtract(design.multiply(solver));
  }

  private int[] rowsOf(int cluster) {
    return IntStream.range(0, units.length)
        .filter(i -> wedge.cluster[units[i]] == cluster)
        .toArray();
  }

  double deviance() {
    double[] residuals = residualMaker.operate(outcome);
    double squares = Vectors.dot(residuals, weights.operate(residuals));
    return (units.length - design.getColumnDimension()) * Math.log(squares) + logDeterminant;
  }

  private double[] coefficients(double... loadings) {
    return solver.preMultiply(Arrays.copyOf(loadings, design.getColumnDimension()));
  }

  // Each row gives one cluster's score from the outcome.
  private RealMatrix scoring(double... loadings) {
    double[] coefficients = coefficients(loadings);
    int[] all = IntStream.range(0, units.length).toArray();
    double[][] scoring = new double[clusters][];
    for (int j = 0; j < clusters; j++) {
      RealMatrix rows = residualMaker.getSubMatrix(rowsOf(j), all);
      RealMatrix root = inverseRoot(rows.multiply(rows.transpose()));
      scoring[j] = rows.preMultiply(root.operate(Vectors.gather(coefficients, rowsOf(j))));
    }
    return MatrixUtils.createRealMatrix(scoring);
  }

  private static RealMatrix inverseRoot(RealMatrix matrix) {
    EigenDecomposition eigen = new EigenDecomposition(matrix);
    double[] roots =
        Arrays.stream(eigen.getRealEigenvalues())
            .map(v -> v > 1e-10 ? 1 / Math.sqrt(v) : 0)
            .toArray();
    return eigen
        .getV()
        .multiply(MatrixUtils.createRealDiagonalMatrix(roots))
        .multiply(eigen.getVT());
  }

  double[] scores(double... loadings) {
    return scoring(loadings).operate(outcome);
  }

  Estimate estimate(double... loadings) {
    RealMatrix scoring = scoring(loadings);
    RealMatrix working = scoring.multiply(scoring.transpose());
    return new Estimate(
        Vectors.dot(coefficients(loadings), outcome),
        Math.sqrt(StatUtils.sumSq(scoring.operate(outcome))),
        Math.pow(working.getTrace() / working.getFrobeniusNorm(), 2));
  }
}
