package designate.simulation;

import designate.diagnostics.SlopeDecomposition;
import designate.estimate.CovariateIcc;
import designate.estimate.Covariates;
import designate.estimate.Grouping;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/** The large-sample variances of Theorems 1 and 2, for a known population and its own slopes. */
public final class PopulationTheory {
  private final Population population;
  private final Clusters clusters;
  private final SlopeDecomposition slopes;
  private final CovariateIcc icc;
  // By arm and cluster: C_j(t) = Y_j(t) - x_j gamma, and the same less its block's weighted mean.
  private final double[][] adjusted;
  private final double[][] centred;

  /**
   * The three terms of Var(D_b) = treated + control - heterogeneity.
   *
   * @param treated S_D^2(1) / m_b1
   * @param control S_D^2(0) / m_b0
   * @param heterogeneity S^2(D_b) / m_b, which no sample can estimate
   */
  public record Terms(double treated, double control, double heterogeneity) {
    /** Returns the variance. */
    public double variance() {
      return Math.max(0, treated + control - heterogeneity);
    }
  }

  /** Adjusts the population by its slopes at a level: gamma for persons, gamma_B for clusters. */
  public PopulationTheory(Population population, Level level) {
    this.population = population;
    clusters = population.clusters();
    Grouping blocks = Grouping.ofBlocks(clusters);
    ClusterMoments expected = population.expected();
    slopes = SlopeDecomposition.of(expected, blocks::residuals);
    icc = CovariateIcc.of(new Covariates(expected, Level.PERSON), 0);
    double[] gamma = level == Level.PERSON ? slopes.pooled() : slopes.between();
    adjusted = new double[2][clusters.count()];
    for (int arm = 0; arm < 2; arm++) {
      for (int j = 0; j < clusters.count(); j++) {
        adjusted[arm][j] = population.outcome(arm, j);
      }
      for (int c = 0; c < gamma.length; c++) {
        if (!Double.isNaN(gamma[c])) {
          Vectors.addScaled(adjusted[arm], -gamma[c], expected.means()[c], 0, clusters.count());
        }
      }
    }
    centred = new double[][] {blocks.residuals(adjusted[0]), blocks.residuals(adjusted[1])};
  }

  /** Returns the population's slopes. */
  public SlopeDecomposition slopes() {
    return slopes;
  }

  /** Returns the covariates' ICC matrix. */
  public CovariateIcc icc() {
    return icc;
  }

  /** Returns Theorem 1's terms for one block. */
  public Terms blockTerms(int block) {
    return terms(block, centred);
  }

  private Terms terms(int block, double[][] deviations) {
    SummaryStatistics treated = new SummaryStatistics();
    SummaryStatistics control = new SummaryStatistics();
    SummaryStatistics difference = new SummaryStatistics();
    int count = clusters.countIn(block);
    for (int j = clusters.start(block); j < clusters.end(block); j++) {
      double relativeWeight = clusters.weights()[j] * count / clusters.blockWeight(block);
      treated.addValue(relativeWeight * deviations[1][j]);
      control.addValue(relativeWeight * deviations[0][j]);
      difference.addValue(relativeWeight * (deviations[1][j] - deviations[0][j]));
    }
    // A constant effect leaves only rounding in the differences.
    boolean varies = difference.getVariance() > 1e-24 * treated.getVariance();
    return new Terms(
        treated.getVariance() / population.treatedIn(block),
        control.getVariance() / (count - population.treatedIn(block)),
        varies ? difference.getVariance() / count : 0);
  }

  /** Returns the variance of a model's estimator. */
  public double variance(Model model) {
    if (model == Model.RESTRICTED) {
      return restrictedVariance();
    }
    // The Hajek estimator linearizes about each arm's overall mean, not the block's.
    double[][] deviations = centred;
    if (model == Model.HAJEK) {
      deviations = new double[][] {aboutOverallMean(adjusted[0]), aboutOverallMean(adjusted[1])};
    }
    double variance = 0;
    for (int b = 0; b < clusters.blocks(); b++) {
      variance += Math.pow(clusters.blockShare(b), 2) * terms(b, deviations).variance();
    }
    return variance;
  }

  private double[] aboutOverallMean(double[] values) {
    double mean = Vectors.dot(values, clusters.weights()) / clusters.totalWeight();
    return Arrays.stream(values).map(value -> value - mean).toArray();
  }

  // Theorem 2, with the plus before the control term that its proof has.
  private double restrictedVariance() {
    double estimand = population.estimand(Model.RESTRICTED);
    double total = 0;
    double sum = 0;
    for (int b = 0; b < clusters.blocks(); b++) {
      total += population.poolingWeight(Model.RESTRICTED, b);
      double share = population.treatedShare(b);
      double count = clusters.countIn(b);
      double tilt = (1 - 2 * share) * (population.blockEffect(b) - estimand);
      for (int j = clusters.start(b); j < clusters.end(b); j++) {
        double weight = clusters.weights()[j];
        double term =
            tilt * (weight - clusters.blockWeight(b) / count)
                + weight * ((1 - share) * centred[1][j] + share * centred[0][j]);
        sum += count / (count - 1) * share * (1 - share) * term * term;
      }
    }
    return sum / (total * total);
  }

  Population population() {
    return population;
  }

  /** Returns a cluster's adjusted potential outcome less its block's mean. */
  double centred(int arm, int cluster) {
    return centred[arm][cluster];
  }
}
