package designate.periods;

import designate.estimate.Covariates;
import designate.estimate.Level;
import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;

/**
 * The weighted regression of a panel on fixed effects, treatment columns and covariates, in that
 * order, after the map Q of a random intercept. Without an intercept, Q changes nothing.
 */
final class PanelRegression {
  // A treatment column is lost to the fixed effects if less than this share of it is left.
  private static final double NOTHING_LEFT = 1e-12;

  private final Panel panel;
  private final RandomIntercept intercept;
  private final FixedEffects effects;
  private final double[][] treatments;
  private final OrderedCholesky treatmentFactor;
  private final Covariates covariates;
  private final double[][] swept;
  private final OrderedCholesky covariateFactor;

  /**
   * Sweeps and factors the columns.
   *
   * @param split see {@link FixedEffects}
   */
  PanelRegression(
      Panel panel, Covariates covariates, int[] split, double[][] columns, double varianceRatio) {
    this.panel = panel;
    this.covariates = covariates;
    intercept = new RandomIntercept(panel, varianceRatio);
    effects = new FixedEffects(panel, intercept, split);
    treatments = Arrays.stream(columns).map(effects::residuals).toArray(double[][]::new);
    DMatrixRMaj products = new DMatrixRMaj(columns.length, columns.length);
    Vectors.addCrossProducts(treatments, panel.weights(), 0, split.length, products);
    double[] floors = new double[columns.length];
    Arrays.setAll(floors, k -> NOTHING_LEFT * squares(intercept.apply(columns[k])));
    treatmentFactor = new OrderedCholesky(products, floors);
    swept = covariates.swept(this::sweep);
    covariateFactor = covariates.factor(0, swept, covariates.weighted(swept));
  }

  private double squares(double[] values) {
    return Vectors.dot(values, Vectors.product(values, panel.weights()));
  }

  private static double[] products(double[][] columns, double[] values) {
    return Arrays.stream(columns).mapToDouble(column -> Vectors.dot(column, values)).toArray();
  }

  private static double[] plus(double[] values, double sign, double[][] columns, double[] slopes) {
    double[] result = values.clone();
    for (int c = 0; c < columns.length; c++) {
      Vectors.addScaled(result, sign * slopes[c], columns[c], 0, result.length);
    }
    return result;
  }

  /** Returns M Q x: the values after Q, with the fixed effects and the treatments swept out. */
  double[] sweep(double[] values) {
    double[] residuals = effects.residuals(values);
    double[] weighted = Vectors.product(residuals, panel.weights());
    return plus(residuals, -1, treatments, treatmentFactor.solve(products(treatments, weighted)));
  }

  /** Returns the slopes of the outcome, or of one that differs from it by a value for each unit. */
  double[] slopes(double[] unitMeans) {
    return slopes(unitMeans, covariates.withinWith(0, covariates.count()));
  }

  private double[] slopes(double[] unitMeans, double[] within) {
    double[] between = products(swept, Vectors.product(sweep(unitMeans), panel.weights()));
    return covariateFactor.solve(MathArrays.ebeAdd(between, within));
  }

  /** Returns the slopes of a value that is constant within units. */
  double[] slopesOfConstant(double[] values) {
    return slopes(values, new double[covariates.count()]);
  }

  /** Returns unit means less their covariates times the slopes, measured from a centre. */
  double[] adjusted(double[] unitMeans, double[] slopes, ClusterMoments centred) {
    double[] adjusted = unitMeans.clone();
    for (int c = 0; c < slopes.length; c++) {
      double centre = centred.centre(0, c);
      for (int unit = 0; unit < adjusted.length; unit++) {
        adjusted[unit] -= slopes[c] * (centred.means()[c][unit] - centre);
      }
    }
    return adjusted;
  }

  /** Returns the coefficients on the adjusted unit means that give one treatment's effect. */
  double[] coefficients(int treatment) {
    double[] unit = new double[treatments.length];
    unit[treatment] = 1;
    double[] direction =
        plus(new double[panel.weights().length], 1, treatments, treatmentFactor.solve(unit));
    return Vectors.product(intercept.apply(direction), panel.weights());
  }

  /** Returns c = A'a: the same estimate's coefficients on the unadjusted unit means, after Q. */
  double[] throughSlopes(double[] coefficients) {
    double[] weights = panel.weights();
    double[] direction = covariateFactor.solve(products(covariates.centred(), coefficients));
    double[] perWeight = intercept.invert(MathArrays.ebeDivide(coefficients, weights));
    return Vectors.product(plus(perWeight, -1, swept, direction), weights);
  }

  /** Returns a cluster's rows of all the columns, made orthonormal: first the block's own. */
  DMatrixRMaj whitenedRows(int block, int cluster) {
    double[][] rows = effects.whitenedRows(block, cluster);
    for (int i = 0; i < rows.length; i++) {
      int unit = panel.members(cluster)[i];
      rows[i] =
          MathArrays.concatenate(
              rows[i],
              treatmentFactor.whiten(row(treatments, unit)),
              covariateFactor.whiten(row(swept, unit)));
    }
    return new DMatrixRMaj(rows);
  }

  private static double[] row(double[][] columns, int unit) {
    double[] row = new double[columns.length];
    for (int c = 0; c < row.length; c++) {
      row[c] = columns[c][unit];
    }
    return row;
  }

  /** Returns the number of columns that reach across blocks. */
  int sharedRank() {
    return treatmentFactor.rank() + covariateFactor.rank();
  }

  /** Returns the number of one block's own columns. */
  int blockRank(int block) {
    return effects.rank(block);
  }

  /** Returns the REML deviance of an outcome with these unit means, but for a constant. */
  double deviance(double[] unitMeans) {
    ClusterMoments moments = covariates.moments();
    int outcome = covariates.count();
    boolean ofPersons = covariates.level() == Level.PERSON;
    double[] slopes = slopes(unitMeans);
    double residualSquares = squares(plus(sweep(unitMeans), -1, swept, slopes));
    if (ofPersons) {
      double[] loadings = MathArrays.concatenate(slopes, new double[] {-1});
      double within = 0;
      for (int r = 0; r <= outcome; r++) {
        for (int c = 0; c <= outcome; c++) {
          within += loadings[r] * loadings[c] * moments.within(0, r, c);
        }
      }
      residualSquares += Math.max(0, within);
    }
    double rows = ofPersons ? moments.clusters().persons() : unitMeans.length;
    return (rows - effects.rank() - sharedRank()) * Math.log(residualSquares)
        + effects.logDeterminant()
        + treatmentFactor.logDeterminant()
        + covariateFactor.logDeterminant()
        + intercept.logDeterminant();
  }

  Panel panel() {
    return panel;
  }

  double varianceRatio() {
    return intercept.varianceRatio();
  }

  /** Returns slopes with NaN for the covariates that were dropped. */
  double[] markDropped(double[] slopes) {
    return covariateFactor.markDropped(slopes);
  }
}
