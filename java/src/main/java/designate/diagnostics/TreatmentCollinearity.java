package designate.diagnostics;

import designate.estimate.Assignment;
import designate.estimate.CovariateIcc;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Level;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.OrderedCholesky;
import designate.numeric.Vectors;
import java.util.Arrays;

/**
 * The R-squared of treatment on the covariates within blocks, for persons and for cluster means.
 */
public final class TreatmentCollinearity {
  private final Clusters clusters;
  private final double[][] weighted;
  private final OrderedCholesky persons;
  private final OrderedCholesky means;
  private final CovariateIcc icc;

  /** Prepares pooled moments for any assignment. */
  public TreatmentCollinearity(ClusterMoments moments) {
    clusters = moments.clusters();
    Covariates covariates = new Covariates(moments, Level.PERSON);
    double[][] centred = covariates.swept(Grouping.ofBlocks(clusters)::residuals);
    weighted = covariates.weighted(centred);
    persons = covariates.factor(0, centred, weighted);
    means = new Covariates(moments, Level.CLUSTER).factor(0, centred, weighted);
    icc = CovariateIcc.of(covariates, 0);
  }

  /** Returns R2_TX for persons, or R2_TXB for cluster means. */
  public double explained(Level level, Assignment assignment) {
    double[] treatment = assignment.centred();
    double[] products = new double[weighted.length];
    Arrays.setAll(products, c -> Vectors.dot(weighted[c], treatment));
    double[] whitened = (level == Level.PERSON ? persons : means).whiten(products);
    return Vectors.dot(whitened, whitened)
        / Vectors.dot(treatment, Vectors.product(treatment, clusters.weights()));
  }

  /** Returns the approximate expectation: tr(Gamma_x) / m + (v - tr(Gamma_x)) / n, or v / m. */
  public double expected(Level level) {
    double columns = persons.rank();
    double between = level == Level.CLUSTER ? columns : icc.trace();
    return Math.min(1, between / clusters.count() + (columns - between) / clusters.persons());
  }

  /** Returns the covariates' ICC matrix. */
  public CovariateIcc icc() {
    return icc;
  }

  /** Returns tr(Gamma_x) / v, which is NaN without covariates. */
  public double meanIcc() {
    return icc.trace() / persons.rank();
  }

  /** Returns n* = n / (1 + mean ICC x (n / m - 1)). */
  public double effectiveSize() {
    return clusters.persons() / (1 + meanIcc() * (clusters.persons() / clusters.count() - 1));
  }
}
