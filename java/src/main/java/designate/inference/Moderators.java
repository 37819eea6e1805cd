package designate.inference;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Contrast;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Rounding;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.variance.ClusterRobustVariance;
import designate.variance.Variance;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * Each covariate's treated less its control slope, with its CR2 error. Each row is weighted by its
 * share of its arm in the estimate, so that both slopes average the same mix of blocks.
 */
public final class Moderators {
  // The most bias, in standard errors, that slopes which differ by block may cause without notice.
  private static final double TOLERABLE_BIAS = 0.5;

  private Moderators() {}

  /**
   * Returns an estimate for each covariate column of an analysis with slopes by arm. It is NaN
   * where either arm's slope was dropped.
   */
  public static List<Estimate> of(Analysis analysis) {
    DesignException.throwIf(
        analysis.options().scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    int count = analysis.moments().covariates();
    ClusterMoments pooled = analysis.moments().pooled();
    ClusterMoments shared = weightedByShare(pooled, analysis.fit().regression().contrast());
    boolean[] treated = new boolean[shared.clusters().count()];
    for (int j = 0; j < treated.length; j++) {
      treated[j] = analysis.assignment().arm(j) == 1;
    }
    Assignment assignment = new Assignment(shared.clusters(), treated);
    ClusterMoments split = ArmSlopes.split(shared, assignment, ArmSlopes.Centre.TRIAL, true);
    // The Hajek model takes its slopes from the restricted regression.
    Model model = analysis.model() == Model.HAJEK ? Model.RESTRICTED : analysis.model();
    AdjustedMeans fit =
        new Regression(new Covariates(split, analysis.options().level()), assignment, model).fit();
    double[] slopes = fit.regression().factor(0).markDropped(fit.slopes()[0]);
    double[][] loadings = new double[count][2 * count];
    for (int c = 0; c < count; c++) {
      loadings[c][c] = 1;
      loadings[c][count + c] = -1;
    }
    List<Optional<Variance>> variances = ClusterRobustVariance.ofSlopes(fit, loadings);
    List<Estimate> estimates = new ArrayList<>();
    for (int c = 0; c < count; c++) {
      double gap = slopes[c] - slopes[count + c];
      Rounding rounding = analysis.rounding().times(1 / Rounding.standardDeviation(pooled, c));
      estimates.add(
          variances
              .get(c)
              .filter(variance -> !Double.isNaN(gap))
              .map(variance -> Estimate.of(gap, variance, rounding))
              .orElse(new Estimate(gap, Double.NaN, Double.NaN)));
    }
    return estimates;
  }

  // The pooled within matrix is left as it was: ArmSlopes makes its own from the products.
  private static ClusterMoments weightedByShare(ClusterMoments moments, Contrast contrast) {
    Clusters clusters = moments.clusters();
    double[] weights = new double[clusters.count()];
    Arrays.setAll(weights, j -> Math.abs(contrast.at(j)) * clusters.totalWeight() / 2);
    double[] factors = MathArrays.ebeDivide(weights, clusters.weights());
    ClusterProducts products = moments.products();
    return new ClusterMoments(
        new Clusters(clusters.countsByBlock(), clusters.sizes(), weights),
        moments.covariates(),
        moments.origin(),
        moments.means(),
        moments.within(),
        Vectors.product(moments.outcomeSquares(), factors),
        products == null
            ? null
            : products.select(MathArrays.natural(factors.length), j -> factors[j]));
  }

  /**
   * Returns the covariate columns for which the arms' slopes still average unlike mixes of blocks.
   * A cell of k clusters shows only (k - 1) / k of the variation between clusters, so a
   * cluster-level covariate's slope leans towards the blocks in which its arm has more clusters.
   */
  public static int[] withUnequalMixes(Analysis analysis) {
    ClusterMoments pooled = analysis.moments().pooled();
    Clusters clusters = pooled.clusters();
    Grouping cells = analysis.assignment().cells();
    Contrast contrast = analysis.fit().regression().contrast();
    boolean[] unequal = new boolean[pooled.covariates()];
    for (int c = 0; c < unequal.length; c++) {
      double[] deviations = Grouping.ofBlocks(clusters).residuals(pooled.means()[c]);
      double between = Vectors.dot(deviations, Vectors.product(deviations, clusters.weights()));
      double betweenShare = between > 0 ? between / (between + pooled.within(0, c, c)) : 0;
      double[][] mixes = new double[2][clusters.blocks()];
      for (int b = 0; b < clusters.blocks(); b++) {
        double share = 0;
        for (int j = clusters.start(b); j < clusters.end(b); j++) {
          share += Math.abs(contrast.at(j));
        }
        for (int arm = 0; arm < 2; arm++) {
          mixes[arm][b] = share * (1 - shareUnseen(analysis, cells, b, arm) * betweenShare);
        }
      }
      double distance =
          MathArrays.distance1(
              MathArrays.scale(1 / StatUtils.sum(mixes[0]), mixes[0]),
              MathArrays.scale(1 / StatUtils.sum(mixes[1]), mixes[1]));
      unequal[c] = distance / 2 * Math.sqrt(clusters.count()) > TOLERABLE_BIAS;
    }
    return IntStream.range(0, unequal.length).filter(c -> unequal[c]).toArray();
  }

  // Without a term for each cell, deviations are from the midpoint of the block's two arms.
  private static double shareUnseen(Analysis analysis, Grouping cells, int block, int arm) {
    double own = 1.0 / cells.count(2 * block + arm);
    double other = 1.0 / cells.count(2 * block + 1 - arm);
    return analysis.model() == Model.INTERACTED ? own : (3 * own - other) / 4;
  }
}
