package designate.variance;

import designate.linearization.RepeatedUnits;
import designate.numeric.Spectrum;
import designate.numeric.Vectors;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.jspecify.annotations.Nullable;

/**
 * R_j R_j', the covariance of one cluster's residuals if the units' means were independent with
 * variance 1. The narrow columns give it a diagonal D, and the wide ones U add U V' + V U'. Its
 * inverse root is a series in that form, so the cost is linear in the cluster's units. Only a
 * cluster of high leverage needs the matrix itself and its eigenvalues.
 */
final class ResidualCovariance {
  // An eigenvalue below this belongs to a direction that the model fits exactly.
  private static final double FITTED_EXACTLY = 1e-11;
  // A diagonal entry below this is a zero with rounding error, and so is the rest of its row.
  private static final double ROUNDING = 1e-14;
  // The series is used if its terms shrink at least this fast, and runs until they are this small.
  private static final double SLOWEST = 0.7;
  private static final double NEGLIGIBLE = 1e-15;

  private final RepeatedUnits.Rows rows;
  private final double[] weights;
  private final ColumnProducts omega;
  private final double[] diagonal;
  private final double[][] partners;

  // The units that the model fits exactly.
  private final int[] unseen;
  // The roots of all the eigenvalues that are not zero lie within centre x (1 +- ratio).
  private final double centre;
  private final double ratio;
  private final @Nullable Spectrum spectrum;

  ResidualCovariance(RepeatedUnits.Rows rows, double[] weights, ColumnProducts omega) {
    this.rows = rows;
    this.weights = weights;
    this.omega = omega;
    diagonal = diagonal(rows, weights, omega);
    partners = partners(rows, weights, omega);
    double reach = 0;
    for (int c = 0; c < partners.length; c++) {

      double[] column = rows.wide()[c];
      reach += 2 * Math.sqrt(Vectors.dot(column, column) * Vectors.dot(partners[c], partners[c]));
    }
    double least = 1;
    double greatest = 1;
    boolean[] exact = new boolean[diagonal.length];
    for (int i = 0; i < exact.length; i++) {
      exact[i] = diagonal[i] <= ROUNDING;
      least = !exact[i] && diagonal[i] < least ? diagonal[i] : least;
      greatest = diagonal[i] > greatest ? diagonal[i] : greatest;
    }
    unseen = Vectors.which(exact);
    double low = Math.sqrt(Math.max(0, least - reach));
    double high = Math.sqrt(greatest + reach);
    centre = (high + low) / 2;
    ratio = (high - low) / (high + low);
    spectrum = ratio <= SLOWEST ? null : new Spectrum(matrix(diagonal, rows.wide(), partners));
  }

  private static double[] diagonal(
      RepeatedUnits.Rows rows, double[] weights, ColumnProducts omega) {
    double[] diagonal = Vectors.filled(weights.length, 1);
    for (int k = 0; k < rows.values().length; k++) {
      for (int i = 0; i < diagonal.length; i++) {
        double sum = -2 * weights[i] * rows.values()[k][i];
        for (int other = 0; other < rows.values().length; other++) {
          sum +=
              omega.get(rows.columns()[k][i], rows.columns()[other][i]) * rows.values()[other][i];
        }
        diagonal[i] += rows.values()[k][i] * sum;
      }
    }
    return diagonal;
  }

  // V = (the narrow columns + U / 2) Omega - W U, by column.
  private static double[][] partners(
      RepeatedUnits.Rows rows, double[] weights, ColumnProducts omega) {
    int firstWide = omega.size() - rows.wide().length;
    double[][] partners = new double[rows.wide().length][];
    for (int c = 0; c < partners.length; c++) {
      double[] partner = Vectors.product(weights, rows.wide()[c]);
      MathArrays.scaleInPlace(-1, partner);
      for (int k = 0; k < rows.values().length; k++) {
        for (int i = 0; i < partner.length; i++) {
          partner[i] += omega.get(firstWide + c, rows.columns()[k][i]) * rows.values()[k][i];
        }
      }
      partners[c] = partner;
    }
    Vectors.addCombinations(partners, omega.halfOfWide(), rows.wide(), 0, weights.length);
    return partners;
  }

  private static DMatrixRMaj matrix(double[] diagonal, double[][] wide, double[][] partners) {
    double[][] matrix = new double[diagonal.length][diagonal.length];
    for (int i = 0; i < matrix.length; i++) {
      matrix[i][i] = diagonal[i];
      for (int c = 0; c < wide.length; c++) {
        Vectors.addScaled(matrix[i], wide[c][i], partners[c], 0, matrix.length);
        Vectors.addScaled(matrix[i], partners[c][i], wide[c], 0, matrix.length);
      }
    }
    return new DMatrixRMaj(matrix);
  }

  private double[] seen(double[] x) {
    if (spectrum != null) {
      return spectrum.apply(value -> value > FITTED_EXACTLY ? 1 : 0, x);
    }
    double[] seen = x.clone();
    for (int i : unseen) {
      seen[i] = 0;
    }
    return seen;
  }

  /** Returns roughly the memory that this holds. */
  long bytes() {
    long columns = 2L * (partners.length + rows.values().length + 1);
    return Double.BYTES * (columns + (spectrum == null ? 0 : diagonal.length)) * diagonal.length;
  }

  /** Returns the squared length of the part of some coefficients that the residuals show. */
  double squaresSeen(double[] x) {
    double[] seen = seen(x);
    return Vectors.dot(seen, seen);
  }

  /**
   * Returns the Moore-Penrose inverse root times a vector. The series is that of (1 - 2 t z +
   * t^2)^(-1/2) in Legendre's polynomials of z, where t is the ratio and z lies between -1 and 1.
   */
  double[] inverseRoot(double[] x) {
    if (spectrum != null) {
      return spectrum.apply(value -> value > FITTED_EXACTLY ? 1 / Math.sqrt(value) : 0, x);
    }
    double[] term = MathArrays.scale(1 / centre, seen(x));
    double[] sum = term.clone();
    double[] before = new double[x.length];
    double square = ratio * ratio;
    double size = ratio;
    for (int k = 0; size > NEGLIGIBLE; k++, size *= ratio) {
      double ahead = (k + 0.5) / (k + 1);
      double behind = square * k / (k + 1);
      double scale = ahead / (centre * centre);
      for (int i = 0; i < x.length; i++) {
        before[i] = (ahead * (1 + square) - scale * diagonal[i]) * term[i] - behind * before[i];
      }
      for (int c = 0; c < partners.length; c++) {
        double[] column = rows.wide()[c];
        Vectors.addScaled(before, -scale * Vectors.dot(partners[c], term), column, 0, x.length);
        Vectors.addScaled(before, -scale * Vectors.dot(column, term), partners[c], 0, x.length);
      }
      double[] next = before;
      for (int i : unseen) {
        next[i] = 0;
      }
      before = term;
      term = next;
      Vectors.addScaled(sum, 1, term, 0, x.length);
    }
    return sum;
  }

  /** Returns P_j = F'p and then Q_j, for the coefficients p of the cluster's score. */
  double[] factors(double[] adjusted) {
    double[] plain = onColumns(adjusted);
    double[] partner = onColumns(Vectors.product(weights, adjusted));
    MathArrays.scaleInPlace(-1, partner);
    omega.addHalfTimes(plain, partner);
    return MathArrays.concatenate(plain, partner);
  }

  private double[] onColumns(double[] x) {
    double[] sums = new double[omega.size()];
    for (int k = 0; k < rows.values().length; k++) {
      for (int i = 0; i < x.length; i++) {
        sums[rows.columns()[k][i]] += rows.values()[k][i] * x[i];
      }
    }
    for (int c = 0; c < partners.length; c++) {
      sums[sums.length - partners.length + c] = Vectors.dot(rows.wide()[c], x);
    }
    return sums;
  }
}
