package designate.simulation;

import designate.numeric.Vectors;
import designate.randomization.BlockedDraws;
import java.util.Arrays;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Simulates a population and one assignment of it. Within a block, y(0) has variance 1: the
 * covariates explain a given share, and the rest splits between and within clusters.
 */
public final class TrialGenerator {
  private final Layout layout;
  private final Baseline baseline;
  private final Effects effects;

  /** The distribution of the cluster and person errors. */
  public enum Errors {
    /** Standard normal. */
    NORMAL,
    /** Exponential, centred: the variance is 1 and the skewness 2. */
    SKEWED;

    /** Draws an error. */
    public double draw(RandomGenerator random) {
      return this == NORMAL ? random.nextGaussian() : -Math.log1p(-random.nextDouble()) - 1;
    }
  }

  /**
   * The design.
   *
   * @param clustersPerBlock m_b
   * @param treatedPerBlock m_b1
   * @param size the mean cluster size
   * @param sizeSpread the standard deviation of the log of the sizes
   */
  public record Layout(
      int[] clustersPerBlock, int[] treatedPerBlock, double size, double sizeSpread) {
    /** Draws a cluster's size, which is lognormal but whole and at least 1. */
    public int drawSize(RandomGenerator random) {
      double relative = Math.exp(sizeSpread * (random.nextGaussian() - sizeSpread / 2));
      return (int) Math.max(1, Math.rint(size * relative));
    }
  }

  /**
   * The model for y(0).
   *
   * @param icc the ICC of the part that the covariates do not explain
   * @param covariates the number of independent standard normal covariates
   * @param covariateIcc their ICC
   * @param explained the share of the variance within blocks that they explain
   * @param blockSpread the standard deviation of the block means
   * @param errors the distribution of the errors
   * @param prevalence for a binary outcome, the share of ones among the y(0); otherwise NaN
   */
  public record Baseline(
      double icc,
      int covariates,
      double covariateIcc,
      double explained,
      double blockSpread,
      Errors errors,
      double prevalence) {
    /** Cuts y(0) and y(1) into zeros and ones, if the outcome is binary. */
    public void dichotomize(double[][] outcomes) {
      if (Double.isNaN(prevalence)) {
        return;
      }
      double threshold = StatUtils.percentile(outcomes[0], 100 * (1 - prevalence));
      for (double[] outcome : outcomes) {
        Arrays.setAll(outcome, i -> outcome[i] > threshold ? 1 : 0);
      }
    }
  }

  /**
   * The model for y(1) - y(0), which is constant within a cluster.
   *
   * @param mean the effect in a cluster of mean size, on average
   * @param blockSpread the standard deviation of the blocks' effects
   * @param clusterSpread the standard deviation of the clusters' effects within a block
   * @param sizeSlope the change in the effect when a cluster grows by the mean size
   */
  public record Effects(double mean, double blockSpread, double clusterSpread, double sizeSlope) {
    /** Draws a cluster's effect, given its block's and its size over the mean size. */
    public double drawEffect(double blockEffect, double relativeSize, RandomGenerator random) {
      return blockEffect + clusterSpread * random.nextGaussian() + sizeSlope * (relativeSize - 1);
    }
  }

  /**
   * A simulated trial, one entry for each person.
   *
   * @param block the block, from 0
   * @param cluster the cluster, from 0
   * @param arm 1 if treated, else 0
   * @param outcomes y(0) and y(1)
   * @param covariates the covariates, by column
   */
  public record Trial(
      int[] block, int[] cluster, int[] arm, double[][] outcomes, double[][] covariates) {}

  /** Creates a generator. */
  public TrialGenerator(Layout layout, Baseline baseline, Effects effects) {
    this.layout = layout;
    this.baseline = baseline;
    this.effects = effects;
  }

  /** Returns the trial for a seed. */
  public Trial generate(long seed) {
    RandomGenerator random = BlockedDraws.stream(seed, -1);
    boolean[] treated =
        new Assignments(layout.clustersPerBlock(), layout.treatedPerBlock(), 1, seed).get(0);
    int[] sizes = new int[treated.length];
    Arrays.setAll(sizes, j -> layout.drawSize(random));
    int persons = (int) Math.min(Integer.MAX_VALUE, Arrays.stream(sizes).asLongStream().sum());
    Trial trial =
        new Trial(
            new int[persons],
            new int[persons],
            new int[persons],
            new double[2][persons],
            new double[baseline.covariates()][persons]);
    int j = 0;
    int first = 0;
    for (int b = 0; b < layout.clustersPerBlock().length; b++) {
      double level = baseline.blockSpread() * random.nextGaussian();
      double blockEffect = effects.mean() + effects.blockSpread() * random.nextGaussian();
      for (int i = 0; i < layout.clustersPerBlock()[b]; i++, j++) {
        int end = first + sizes[j];
        Arrays.fill(trial.block(), first, end, b);
        Arrays.fill(trial.cluster(), first, end, j);
        Arrays.fill(trial.arm(), first, end, treated[j] ? 1 : 0);
        double effect = effects.drawEffect(blockEffect, sizes[j] / layout.size(), random);
        fillCluster(trial, first, end, level, effect, random);
        first = end;
      }
    }
    baseline.dichotomize(trial.outcomes());
    return trial;
  }

  private void fillCluster(
      Trial trial, int first, int end, double level, double effect, RandomGenerator random) {
    double explained = baseline.covariates() == 0 ? 0 : baseline.explained();
    double[] control = trial.outcomes()[0];
    for (double[] covariate : trial.covariates()) {
      double shared = Math.sqrt(baseline.covariateIcc()) * random.nextGaussian();
      for (int i = first; i < end; i++) {
        covariate[i] = shared + Math.sqrt(1 - baseline.covariateIcc()) * random.nextGaussian();
      }
      Vectors.addScaled(
          control, Math.sqrt(explained / baseline.covariates()), covariate, first, end);
    }
    double shared = Math.sqrt(baseline.icc()) * baseline.errors().draw(random);
    for (int i = first; i < end; i++) {
      double own = Math.sqrt(1 - baseline.icc()) * baseline.errors().draw(random);
      control[i] += level + Math.sqrt(1 - explained) * (shared + own);
      trial.outcomes()[1][i] = control[i] + effect;
    }
  }
}
