package designate.variance;

import designate.estimate.Projection;
import designate.estimate.Sweep;
import designate.moments.ClusterMoments;
import designate.numeric.Vectors;
import designate.parallel.Progress;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The regression's hat matrix in factored form: H_ik = phi_i . phi_k w_k. The first entry of phi is
 * the row's cell or block, and is shared only within it; the others are the trial-wide terms and
 * the whitened covariates. In cluster j, phi = T_j z, and HH' = phi' Omega phi.
 */
final class HatMatrix {
  private final ClusterRows rows;
  private final Projection projection;
  private final Sweep sweep;
  private final int size;
  private final double[] termNorms;
  private final DMatrixRMaj[] poolLoadings;
  private final DMatrixRMaj[] poolOmega;
  private final double[][] setOmega;

  HatMatrix(ClusterRows rows) {
    this.rows = rows;
    projection = rows.projection();
    sweep = projection.sweep();
    ClusterMoments moments = projection.moments();
    termNorms = new double[sweep.terms().length];
    for (int t = 0; t < termNorms.length; t++) {
      double[] term = sweep.terms()[t];
      termNorms[t] =
          Math.sqrt(Vectors.dot(term, Vectors.product(term, moments.clusters().weights())));
    }
    size = termNorms.length + rows.regressors();
    poolLoadings = new DMatrixRMaj[moments.pools()];
    poolOmega = new DMatrixRMaj[moments.pools()];
    for (int pool = 0; pool < poolOmega.length; pool++) {
      poolOmega[pool] = new DMatrixRMaj(size, size);
      poolLoadings[pool] = new DMatrixRMaj(size, rows.regressors());
      for (int c = 1; c < rows.regressors(); c++) {
        double[] unit = new double[rows.regressors() - 1];
        unit[c - 1] = 1;
        setCovariateEntries(poolLoadings[pool], c, projection.factor(pool).whiten(unit));
      }
    }
    setOmega = new double[sweep.groups().groups()][size];
    for (int j = 0; j < moments.clusters().count(); j++) {
      Progress.report(Progress.Stage.LEVERAGES, j, moments.clusters().count());
      DMatrixRMaj loadings = loadings(j);
      DMatrixRMaj sums =
          CommonOps_DDRM.extract(rows.sums(j, 2), 0, rows.regressors(), 0, rows.regressors());
      DMatrixRMaj own =
          CommonOps_DDRM.multTransB(CommonOps_DDRM.mult(loadings, sums, null), loadings, null);
      CommonOps_DDRM.addEquals(poolOmega[projection.poolOf(j)], own);
      Vectors.addScaled(setOmega[sweep.groups().of(j)], 1, own.data, 0, size);
    }
  }

  private void setCovariateEntries(DMatrixRMaj loadings, int column, double[] whitened) {
    for (int r = 0; r < whitened.length; r++) {
      loadings.set(1 + termNorms.length + r, column, whitened[r]);
    }
  }

  /** Returns the length of phi. */
  int size() {
    return size;
  }

  /** Returns T_j. */
  DMatrixRMaj loadings(int cluster) {
    int pool = projection.poolOf(cluster);
    DMatrixRMaj loadings = poolLoadings[pool].copy();
    loadings.set(0, 0, 1 / Math.sqrt(sweep.groups().weight(sweep.groups().of(cluster))));
    for (int t = 0; t < termNorms.length; t++) {
      loadings.set(1 + t, 0, sweep.terms()[t][cluster] / termNorms[t]);
    }
    double[] swept = new double[rows.regressors() - 1];
    for (int c = 0; c < swept.length; c++) {
      swept[c] = projection.swept()[c][cluster];
    }
    setCovariateEntries(loadings, 0, projection.factor(pool).whiten(swept));
    return loadings;
  }

  /** Returns Omega = sum w^2 phi phi' for the cluster's set and pool. */
  DMatrixRMaj omega(int cluster) {
    DMatrixRMaj omega = poolOmega[projection.poolOf(cluster)].copy();
    double[] own = setOmega[sweep.groups().of(cluster)];
    for (int i = 0; i < size; i++) {
      omega.set(0, i, own[i]);
      omega.set(i, 0, own[i]);
    }
    return omega;
  }
}
