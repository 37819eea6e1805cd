package designate.periods;

import designate.linearization.Linearization;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Spectrum;
import designate.numeric.Vectors;
import designate.variance.Variance;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The calibrated variance with each cluster's units taken together (Bell and McCaffrey 2002). With
 * F the whitened columns, the residual maker is R = I - F F'W. Cluster j's score is p_j' M_j u, for
 * p_j = (R_j R_j')^(-1/2) c_j. No matrix is larger than the periods or the columns of one block.
 */
final class ClusterVariance {
  // An eigenvalue below this belongs to a direction that the model fits exactly.
  private static final double FITTED_EXACTLY = 1e-11;
  private static final double NOTHING_SEEN = 1e-9;

  private final PanelRegression regression;
  private final Panel panel;
  // F'W^2 F on each block's own columns and then the shared ones.
  private final DMatrixRMaj[] omegas;
  private final Spectrum[] spectra;

  ClusterVariance(PanelRegression regression) {
    this.regression = regression;
    panel = regression.panel();
    int shared = regression.sharedRank();
    omegas = new DMatrixRMaj[panel.blocks()];
    DMatrixRMaj total = new DMatrixRMaj(shared, shared);
    for (int b = 0; b < omegas.length; b++) {
      int own = regression.blockRank(b);
      omegas[b] = new DMatrixRMaj(own + shared, own + shared);
      for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
        DMatrixRMaj weighted = weighted(regression.whitenedRows(b, j), j);
        CommonOps_DDRM.multAddTransA(weighted, weighted, omegas[b]);
      }
      for (int i = 0; i < total.getNumElements(); i++) {
        total.plus(i, omegas[b].get(own + i / shared, own + i % shared));
      }
    }
    spectra = new Spectrum[panel.clusters()];
    for (int b = 0; b < omegas.length; b++) {
      CommonOps_DDRM.insert(total, omegas[b], regression.blockRank(b), regression.blockRank(b));
      for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
        DMatrixRMaj rows = regression.whitenedRows(b, j);
        DMatrixRMaj half = CommonOps_DDRM.mult(rows, omegas[b], null);
        CommonOps_DDRM.add(0.5, half, -1, weighted(rows, j), half);
        DMatrixRMaj covariance = CommonOps_DDRM.identity(rows.numRows);
        CommonOps_DDRM.multAddTransB(half, rows, covariance);
        CommonOps_DDRM.multAddTransB(rows, half, covariance);
        spectra[j] = new Spectrum(covariance);
      }
    }
  }

  private DMatrixRMaj weighted(DMatrixRMaj rows, int cluster) {
    DMatrixRMaj weighted = rows.copy();
    CommonOps_DDRM.multRows(Vectors.gather(panel.weights(), panel.members(cluster)), weighted);
    return weighted;
  }

  /** Returns p_j, the coefficients of a cluster's score on its residuals. */
  double[] adjusted(double[] coefficients, int cluster) {
    return spectra[cluster].apply(
        value -> value > FITTED_EXACTLY ? 1 / Math.sqrt(value) : 0,
        Vectors.gather(coefficients, panel.members(cluster)));
  }

  /** Returns an estimate's score for each of the trial's clusters. */
  double[] scores(Linearization estimate) {
    double[] coefficients = regression.throughSlopes(estimate.units().coefficients());
    double[] residuals = regression.sweep(estimate.terms());
    double[] scores = new double[panel.timeline().clusters()];
    for (int j = 0; j < spectra.length; j++) {
      int[] members = panel.members(j);
      scores[estimate.units().owner().applyAsInt(members[0])] =
          Vectors.dot(adjusted(coefficients, j), Vectors.gather(residuals, members));
    }
    return scores;
  }

  /** Returns the variance that some scores give, on the df of an estimate's coefficients. */
  Variance of(double[] scores, double[] unitCoefficients) {
    double[] coefficients = regression.throughSlopes(unitCoefficients);
    int shared = regression.sharedRank();
    double trace = 0;
    double squares = 0;
    PairSums acrossBlocks = new PairSums(shared);
    for (int b = 0; b < omegas.length; b++) {
      int own = regression.blockRank(b);
      PairSums inBlock = new PairSums(own + shared);
      double[][] sharedParts = new double[panel.blockStart(b + 1) - panel.blockStart(b)][];
      for (int j = panel.blockStart(b); j < panel.blockStart(b + 1); j++) {
        double[] seen =
            spectra[j].apply(
                value -> value > FITTED_EXACTLY ? 1 : 0,
                Vectors.gather(coefficients, panel.members(j)));
        double diagonal = Vectors.dot(seen, seen);
        double[] factors = factors(adjusted(coefficients, j), b, j);
        double[] part =
            MathArrays.concatenate(
                Arrays.copyOfRange(factors, own, own + shared),
                Arrays.copyOfRange(factors, 2 * own + shared, factors.length));
        sharedParts[j - panel.blockStart(b)] = part;
        trace += diagonal;
        squares +=
            diagonal * diagonal + 2 * (inBlock.against(factors) + acrossBlocks.against(part));
        inBlock.add(factors);
      }
      Arrays.stream(sharedParts).forEach(acrossBlocks::add);
    }
    double seen = trace / Vectors.dot(coefficients, coefficients);
    DesignException.throwIf(!(seen > NOTHING_SEEN), Problem.NO_DF);
    return new Variance(0, scores, trace * trace / squares, Math.max(0, 1 - seen));
  }

  // P_j then Q_j, where B_jk = P_j . Q_k + Q_j . P_k for two clusters of a block. Clusters of two
  // blocks meet only in the shared columns, so Q_j has all of their product with its block's own.
  private double[] factors(double[] adjusted, int block, int cluster) {
    DMatrixRMaj rows = regression.whitenedRows(block, cluster);
    DMatrixRMaj column = DMatrixRMaj.wrap(adjusted.length, 1, adjusted);
    double[] plain = CommonOps_DDRM.multTransA(rows, column, null).data;
    double[] partner = CommonOps_DDRM.multTransA(-1, weighted(rows, cluster), column, null).data;
    int own = regression.blockRank(block);
    for (int r = 0; r < plain.length; r++) {
      for (int c = 0; c < (r < own ? own : plain.length); c++) {
        partner[r] += omegas[block].get(r, c) * plain[c] * (r >= own && c < own ? 1 : 0.5);
      }
    }
    return MathArrays.concatenate(plain, partner);
  }

  /** The sum of B_jk^2 over the clusters k added so far, from their running products. */
  private static final class PairSums {
    private final int size;
    private final double[][] products;

    PairSums(int size) {
      this.size = size;
      products = new double[2 * size][2 * size];
    }

    void add(double[] factors) {
      for (int r = 0; r < products.length; r++) {
        Vectors.addScaled(products[r], factors[r], factors, 0, factors.length);
      }
    }

    double against(double[] factors) {
      double[] swapped = new double[factors.length];
      System.arraycopy(factors, 0, swapped, size, size);
      System.arraycopy(factors, size, swapped, 0, size);
      double sum = 0;
      for (int r = 0; r < swapped.length; r++) {
        sum += swapped[r] * Vectors.dot(products[r], swapped);
      }
      return sum;
    }
  }
}
