package designate.periods;

import designate.estimate.Covariates;
import designate.estimate.Level;
import designate.linearization.RepeatedUnits;
import designate.linearization.Units;
import designate.moments.ClusterMoments;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/**
 * The weighted regression of a panel on fixed effects, treatment columns and covariates, in that
 * order, after the map Q of a random intercept. Without an intercept, Q changes nothing.
 */
final class PanelRegression implements RepeatedUnits {
  private final Panel panel;
  private final RandomIntercept intercept;
  private final FixedEffects effects;
  private final SweptTreatments treatments;
  private final Covariates covariates;
  private final double[][] swept;
  private final OrderedCholesky covariateFactor;

  /**
   * Sweeps and factors the columns.
   *
   * @param split see {@link FixedEffects}
   */
  PanelRegression(
      Panel panel, Covariates covariates, int[] split, Treatments terms, double varianceRatio) {
    this.panel = panel;
    this.covariates = covariates;
    intercept = new RandomIntercept(panel, varianceRatio);
    effects = new FixedEffects(panel, intercept, split);
    treatments = new SweptTreatments(panel, intercept, effects, terms);
    swept = covariates.swept(this::residuals);
    covariateFactor = covariates.factor(0, swept, covariates.weighted(swept));
  }

  /** Returns the units of an estimate that has these coefficients under these conditions. */
  Units units(double[] coefficients, int[] conditions) {
    return new Units(coefficients, unit -> conditions[unit], panel::owner, this);
  }

  private double squares(double[] values) {
    return Vectors.dot(values, Vectors.product(values, panel.weights()));
  }

  private static double[] products(double[][] columns, double[] values) {
    return Arrays.stream(columns).mapToDouble(column -> Vectors.dot(column, values)).toArray();
  }

  private static double[] minus(double[] values, double[][] columns, double[] slopes) {
    double[] result = values.clone();
    for (int c = 0; c < columns.length; c++) {
      Vectors.addScaled(result, -slopes[c], columns[c], 0, result.length);
    }
    return result;
  }

  /** Returns M Q x: the values after Q, with the fixed effects and the treatments swept out. */
  @Override
  public double[] residuals(double[] values) {
    return treatments.residuals(effects.residuals(values));
  }

  /** Returns the slopes of the outcome, or of one that differs from it by a value for each unit. */
  double[] slopes(double[] unitMeans) {
    return slopes(unitMeans, covariates.withinWith(0, covariates.count()));
  }

  private double[] slopes(double[] unitMeans, double[] within) {
    double[] between = products(swept, Vectors.product(residuals(unitMeans), panel.weights()));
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
    return Vectors.product(intercept.apply(treatments.direction(treatment)), panel.weights());
  }

  /** Returns c = A'a: the same estimate's coefficients on the unadjusted unit means, after Q. */
  @Override
  public double[] throughSlopes(double[] coefficients) {
    double[] weights = panel.weights();
    double[] direction = covariateFactor.solve(products(covariates.centred(), coefficients));
    double[] perWeight = intercept.invert(MathArrays.ebeDivide(coefficients, weights));
    return Vectors.product(minus(perWeight, swept, direction), weights);
  }

  @Override
  public Rows rows(int block, int cluster) {
    Rows own = effects.rows(block, cluster);
    Rows terms = treatments.rows(members(cluster), ownColumns(block));
    double[][] ofCovariates = covariateFactor.whitenRows(swept, members(cluster));
    return new Rows(
        joined(own.columns(), terms.columns()),
        joined(own.values(), terms.values()),
        joined(joined(own.wide(), terms.wide()), ofCovariates));
  }

  private static <T> T[] joined(T[] first, T[] second) {
    T[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  @Override
  public int sharedColumns() {
    return treatments.width() + covariateFactor.rank();
  }

  @Override
  public int ownColumns(int block) {
    return effects.rank(block);
  }

  @Override
  public double[] weights() {
    return panel.weights();
  }

  @Override
  public int owners() {
    return panel.owners();
  }

  @Override
  public int blocks() {
    return panel.blocks();
  }

  @Override
  public int blockStart(int block) {
    return panel.blockStart(block);
  }

  @Override
  public int[] members(int cluster) {
    return panel.members(cluster);
  }

  /** Returns the REML deviance of an outcome with these unit means, but for a constant. */
  double deviance(double[] unitMeans) {
    ClusterMoments moments = covariates.moments();
    int outcome = covariates.count();
    boolean ofPersons = covariates.level() == Level.PERSON;
    double[] slopes = slopes(unitMeans);
    double residualSquares = squares(minus(residuals(unitMeans), swept, slopes));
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
    return (rows - effects.rank() - treatments.rank() - covariateFactor.rank())
            * Math.log(residualSquares)
        + effects.logDeterminant()
        + treatments.logDeterminant()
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
