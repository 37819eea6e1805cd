package designate.periods;

import designate.linearization.RepeatedUnits;
import designate.moments.Clusters;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;

/**
 * The treatment columns, with the fixed effects swept out. Without a random intercept, terms that
 * each have a period to themselves stay apart. They are then held as one column with a factor for
 * each period, so that their number costs nothing.
 */
final class SweptTreatments {
  // A treatment column is lost to the fixed effects if less than this share of it is left.
  private static final double NOTHING_LEFT = 1e-12;

  /** Adjacent units that share a factor. */
  private record Run(int from, int to, int factor) {}

  private final Panel panel;
  private final int[] termOfStratum;
  private final List<Run> runs = new ArrayList<>();
  private final double[][] columns;
  private final OrderedCholesky[] factors;
  // For terms that stay apart, the number that scales each to a length of 1.
  private final double[] scales;

  SweptTreatments(
      Panel panel, RandomIntercept intercept, FixedEffects effects, Treatments treatments) {
    this.panel = panel;
    Clusters strata = panel.strata();
    termOfStratum =
        intercept.varianceRatio() > 0 ? new int[0] : treatments.byStratum(panel).orElse(new int[0]);
    boolean apart = termOfStratum.length > 0;
    for (int s = 0; s < termOfStratum.length; s++) {
      runs.add(new Run(strata.start(s), strata.end(s), termOfStratum[s]));
    }
    if (!apart) {
      runs.add(new Run(0, strata.count(), 0));
    }
    columns = new double[apart ? 1 : treatments.count()][];
    factors = new OrderedCholesky[apart ? treatments.count() : 1];
    double[][] floors = new double[factors.length][columns.length];
    for (int c = 0; c < columns.length; c++) {
      int own = c;
      double[] indicator = treatments.indicator(term -> apart || term == own);
      columns[c] = effects.residuals(indicator);
      double[] mapped = intercept.apply(indicator);
      double[] weighted = Vectors.product(mapped, panel.weights());
      for (Run run : runs) {
        floors[run.factor][c] += NOTHING_LEFT * Vectors.dot(mapped, weighted, run.from, run.to);
      }
    }
    DMatrixRMaj[] products = new DMatrixRMaj[factors.length];
    int width = columns.length;
    Arrays.setAll(products, f -> new DMatrixRMaj(width, width));
    for (Run run : runs) {
      Vectors.addCrossProducts(columns, panel.weights(), run.from, run.to, products[run.factor]);
    }
    scales = new double[apart ? factors.length : 0];
    for (int f = 0; f < factors.length; f++) {
      factors[f] = new OrderedCholesky(products[f], floors[f]);
      if (apart && factors[f].rank() > 0) {
        scales[f] = 1 / Math.sqrt(products[f].get(0, 0));
      }
    }
  }

  /** Returns some residuals from the fixed effects, less their fit on these columns. */
  double[] residuals(double[] values) {
    if (columns.length == 0) {
      return values;
    }
    double[] weighted = Vectors.product(values, panel.weights());
    double[][] sums = new double[factors.length][columns.length];
    for (Run run : runs) {
      for (int c = 0; c < columns.length; c++) {
        sums[run.factor][c] -= Vectors.dot(columns[c], weighted, run.from, run.to);
      }
    }
    return plusSolution(values.clone(), sums);
  }

  /** Returns the values whose weighted product with an outcome is one term's coefficient. */
  double[] direction(int term) {
    double[][] unit = new double[factors.length][columns.length];
    unit[term / columns.length][term % columns.length] = 1;
    return plusSolution(new double[panel.weights().length], unit);
  }

  private double[] plusSolution(double[] target, double[][] sums) {
    Arrays.setAll(sums, f -> factors[f].solve(sums[f]));
    for (Run run : runs) {
      for (int c = 0; c < columns.length; c++) {
        Vectors.addScaled(target, sums[run.factor][c], columns[c], run.from, run.to);
      }
    }
    return target;
  }

  /** Returns some units' rows of the columns made orthonormal, numbered from a column on. */
  RepeatedUnits.Rows rows(int[] members, int firstColumn) {
    if (scales.length == 0) {
      return new RepeatedUnits.Rows(
          new int[0][], new double[0][], factors[0].whitenRows(columns, members));
    }
    int[] places = new int[members.length];
    double[] values = new double[members.length];
    for (int i = 0; i < members.length; i++) {
      int term = termOfStratum[panel.strata().block(members[i])];
      places[i] = firstColumn + term;
      values[i] = scales[term] * columns[0][members[i]];
    }
    return new RepeatedUnits.Rows(new int[][] {places}, new double[][] {values}, new double[0][]);
  }

  /** Returns the number of columns that those rows have. */
  int width() {
    return scales.length == 0 ? factors[0].rank() : scales.length;
  }

  int rank() {
    return Arrays.stream(factors).mapToInt(OrderedCholesky::rank).sum();
  }

  double logDeterminant() {
    return Arrays.stream(factors).mapToDouble(OrderedCholesky::logDeterminant).sum();
  }
}
