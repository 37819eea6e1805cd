package designate.inference;

import designate.estimate.Assignment;
import designate.estimate.CovariateIcc;
import designate.estimate.Grouping;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.linearization.Rounding;
import designate.moments.Clusters;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.apache.commons.math3.util.MathArrays;

/**
 * How far each block's effect lies from a common one, with a variance that errs in no one
 * direction.
 *
 * <p>A block's own effect is a difference of ratios, and where the outcome follows the clusters'
 * sizes its variance on two or three clusters is too small on average. Many blocks add that up. So
 * this takes the clusters' weighted residuals under a common effect, whose plain difference in
 * means has Neyman's unbiased variance.
 */
public final class BlockDeviations {
  private BlockDeviations() {}

  /** Returns each block's deviation. A small block's has no standard error. */
  public static List<Estimate> of(Analysis analysis) {
    Regression own = analysis.forBlocks().fit().regression();
    return of(
        new Regression(own.covariates(), analysis.assignment(), Model.RESTRICTED).fit().residuals(),
        analysis.assignment(),
        analysis.rounding());
  }

  /**
   * Returns what an effect of 1 in each block would add to its deviation and to its standard error.
   * These are 1 and 0 only if the block's clusters weigh the same, and no covariate takes a share
   * of the effect by chance.
   */
  public static List<Estimate> ofUnitEffect(Analysis analysis) {
    Assignment assignment = analysis.assignment();
    Clusters clusters = assignment.clusters();
    double taken = CovariateIcc.traces(analysis.fit().regression().covariates())[0];
    double left = Math.max(0, 1 - taken / (clusters.count() - clusters.blocks() - 1));
    return of(MathArrays.scale(left, assignment.indicator()), assignment, Rounding.NONE);
  }

  private static List<Estimate> of(double[] residuals, Assignment assignment, Rounding rounding) {
    Clusters clusters = assignment.clusters();
    Clusters alike =
        new Clusters(clusters.countsByBlock(), clusters.sizes(), weightsAlikeInArms(assignment));
    double[] centred = Grouping.ofBlocks(alike).residuals(residuals);
    return IntStream.range(0, clusters.blocks())
        .mapToObj(
            block -> {
              SummaryStatistics[] arms = {new SummaryStatistics(), new SummaryStatistics()};
              double meanWeight = alike.blockWeight(block) / clusters.countIn(block);
              for (int j = clusters.start(block); j < clusters.end(block); j++) {
                arms[assignment.arm(j)].addValue(alike.weights()[j] / meanWeight * centred[j]);
              }
              return difference(arms, rounding);
            })
        .toList();
  }

  // One arm's clusters can weigh more throughout, as when groups are set against single persons.
  private static double[] weightsAlikeInArms(Assignment assignment) {
    Clusters clusters = assignment.clusters();
    Grouping cells = assignment.cells();
    // Each arm's mean weight over its block's, summed over the same mix of blocks.
    double[] levels = new double[2];
    for (int cell = 0; cell < cells.groups(); cell++) {
      double count = clusters.countIn(cell / 2);
      double blockMean = clusters.blockWeight(cell / 2) / count;
      levels[cell % 2] += count * cells.weight(cell) / cells.count(cell) / blockMean;
    }
    double[] weights = new double[clusters.count()];
    Arrays.setAll(weights, j -> clusters.weights()[j] / levels[assignment.arm(j)]);
    return weights;
  }

  // The df are Satterthwaite's for equal variances, so that they are fixed by the design.
  private static Estimate difference(SummaryStatistics[] arms, Rounding rounding) {
    double value = arms[1].getMean() - arms[0].getMean();
    double variance = 0;
    double unitVariance = 0;
    double squares = 0;
    for (SummaryStatistics arm : arms) {
      double count = arm.getN();
      if (count < 2) {
        return new Estimate(value, Double.NaN, Double.NaN);
      }
      variance += arm.getVariance() / count;
      unitVariance += 1 / count;
      squares += 1 / (count * count * (count - 1));
    }
    return Estimate.of(value, variance, unitVariance * unitVariance / squares, rounding);
  }
}
