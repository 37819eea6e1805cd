package designate.planning;

import designate.estimate.Assignment;
import designate.estimate.BiasRisk;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.FewEvents;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import designate.randomization.Allocation;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * One trial that a plan may give, with no effect and normal cluster means, as its analysis sees it.
 *
 * <p>The estimate's error has two parts. That of the best linear estimate is normal and independent
 * of all else, so only its variance is kept. The rest is drawn, since it moves with the standard
 * error.
 *
 * @param hajek whether the analysis chose the Hajek model
 * @param reported the estimate, for its standard error and df
 * @param leastVariance the variance of the first part
 * @param rest the second part
 * @param restVariance the variance of that part, given the sizes and the covariates
 */
record SampledTrial(
    boolean hajek, Estimate reported, double leastVariance, double rest, double restVariance) {

  /**
   * Draws a trial and analyses it.
   *
   * @param riskFactor the factor from its risk of bias to that of the trial for which it stands
   * @param effectSpread the spread of the blocks' effects, if the test is for a population of them
   */
  static SampledTrial draw(
      PlanningValues values,
      int covariates,
      int[] perBlock,
      double treatedShare,
      double riskFactor,
      OptionalDouble effectSpread,
      RandomGenerator random) {
    double[] sizes = sizes(values, perBlock, random);
    Clusters clusters = new Clusters(perBlock, sizes, sizes);
    Assignment assignment = assign(clusters, treatedShare, random);
    double[] levels = normals(perBlock.length, values.blockSpread(), random);
    double spread = effectSpread.orElse(0);
    double[] effects =
        spread > 0 ? normals(perBlock.length, spread, random) : new double[perBlock.length];
    // The mean of these effects moves the estimate alone, so it belongs to the first part.
    double meanEffect = StatUtils.mean(effects);
    double[] variances =
        Arrays.stream(sizes).map(size -> values.between() + values.within() / size).toArray();
    double[] outcome = new double[sizes.length];
    double[] precisions = new double[2];
    double[] totals = new double[2];
    for (int j = 0; j < sizes.length; j++) {
      double error = Math.sqrt(variances[j]) * random.nextGaussian();
      outcome[j] =
          levels[clusters.block(j)]
              + error
              + assignment.arm(j) * (effects[clusters.block(j)] - meanEffect);
      precisions[assignment.arm(j)] += 1 / variances[j];
      totals[assignment.arm(j)] += error / variances[j];
    }
    boolean hajek =
        perBlock.length > 1
            && (assignment.smallBlocks() > 0
                || BiasRisk.isHigh(riskFactor * BiasRisk.of(assignment)));
    Analysis analysis =
        new Analysis(
            moments(values, covariates, clusters, outcome, random),
            assignment,
            (effectSpread.isPresent() ? Options.defaults().with(SeType.BLOCKS) : Options.defaults())
                .with(hajek ? Model.HAJEK : Model.INTERACTED),
            FewEvents.NONE);
    Regression regression = analysis.fit().regression();
    double[] coefficients = regression.throughSlopes(regression.contrast()).coefficients();
    double[] onLevels = new double[perBlock.length];
    double[] onEffects = new double[perBlock.length];
    for (int j = 0; j < sizes.length; j++) {
      onLevels[clusters.block(j)] += values.blockSpread() * coefficients[j];
      onEffects[clusters.block(j)] += spread * assignment.arm(j) * coefficients[j];
    }
    double least = 1 / precisions[0] + 1 / precisions[1] + spread * spread / perBlock.length;
    double variance =
        Vectors.dot(coefficients, Vectors.product(coefficients, variances))
            + Vectors.dot(onLevels, onLevels)
            + Vectors.dot(onEffects, onEffects);
    return new SampledTrial(
        hajek,
        analysis.estimate(),
        least + values.within() * slopeVariance(regression),
        analysis.estimate().value() - totals[1] / precisions[1] + totals[0] / precisions[0],
        Math.max(0, variance - least));
  }

  /** Returns the estimate's variance, given the sizes and the covariates. */
  double variance() {
    return leastVariance + restVariance;
  }

  // Lognormal sizes, as the product of a block's factor and a cluster's own.
  private static double[] sizes(PlanningValues values, int[] perBlock, RandomGenerator random) {
    double all = Math.pow(values.sizeVariation(), 2);
    double ofBlocks =
        perBlock.length == 1 ? 0 : Math.log1p(all - Math.pow(values.variationInBlocks(), 2));
    double ofClusters = Math.max(0, Math.log1p(all) - ofBlocks);
    double[] shared =
        Vectors.repeat(normals(perBlock.length, Math.sqrt(ofBlocks), random), perBlock);
    double[] own = normals(shared.length, Math.sqrt(ofClusters), random);
    double median = values.size() / Math.sqrt(1 + all);
    Arrays.setAll(own, j -> Math.max(1, median * Math.exp(shared[j] + own[j])));
    return own;
  }

  private static double[] normals(int count, double deviation, RandomGenerator random) {
    return DoubleStream.generate(() -> deviation * random.nextGaussian()).limit(count).toArray();
  }

  // Leftover clusters go to an arm at random, but every block has both arms.
  private static Assignment assign(Clusters clusters, double share, RandomGenerator random) {
    int[][] counts =
        Allocation.draw(clusters.countsByBlock(), new double[] {1 - share, share}, random).counts();
    boolean[] treated = new boolean[clusters.count()];
    for (int b = 0; b < counts.length; b++) {
      int count = Math.max(1, Math.min(clusters.countIn(b) - 1, counts[b][1]));
      Arrays.fill(treated, clusters.start(b), clusters.start(b) + count, true);
    }
    return new Assignment(clusters, treated);
  }

  // The outcome is what the covariates leave, so they are independent of it.
  private static ClusterMoments moments(
      PlanningValues values,
      int count,
      Clusters clusters,
      double[] outcome,
      RandomGenerator random) {
    double icc = values.covariateIcc();
    double[][] means = new double[count + 1][];
    double[] within = new double[means.length * means.length];
    for (int c = 0; c < count; c++) {
      means[c] =
          Arrays.stream(clusters.sizes())
              .map(size -> Math.sqrt(icc + (1 - icc) / size) * random.nextGaussian())
              .toArray();
      within[c * means.length + c] = (1 - icc) * (clusters.persons() - clusters.count());
    }
    means[count] = outcome;
    return new ClusterMoments(
        clusters,
        count,
        new double[means.length],
        means,
        new double[][] {within},
        new double[outcome.length],
        null);
  }

  // What persons' errors add to the estimate through the slopes, per unit of their variance.
  private static double slopeVariance(Regression regression) {
    if (regression.rank() == 0) {
      return 0;
    }
    double[] loadings = regression.factor(0).solve(regression.imbalance(regression.contrast(), 0));
    return regression.moments().within(0, 0, 0) * StatUtils.sumSq(loadings);
  }
}
