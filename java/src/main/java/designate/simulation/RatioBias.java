package designate.simulation;

import designate.moments.Clusters;
import designate.parallel.Task;
import java.util.List;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;

/**
 * Each block's ratio bias, -Cov(ratio_1, mean treated weight) / mean(w) + Cov(ratio_0, mean control
 * weight) / mean(w). Blocks are independent, so each is enumerated if it alone has few assignments.
 */
public final class RatioBias implements Task<List<RatioBias.OfBlock>> {
  private final PopulationTheory theory;
  private final Clusters clusters;
  private final int draws;
  private final long seed;
  private final OfBlock[] biases;

  /**
   * One block's bias.
   *
   * @param value the bias
   * @param error its Monte Carlo standard error, zero if every assignment was enumerated
   */
  public record OfBlock(double value, double error) {}

  /** Prepares the biases, from at most {@code draws} assignments of each block. */
  public RatioBias(PopulationTheory theory, int draws, long seed) {
    this.theory = theory;
    this.draws = draws;
    this.seed = seed;
    clusters = theory.population().clusters();
    biases = new OfBlock[clusters.blocks()];
  }

  @Override
  public int steps() {
    return biases.length;
  }

  @Override
  public void run(int block) {
    int count = clusters.countIn(block);
    int treatedCount = theory.population().treatedIn(block);
    int[] armCounts = {count - treatedCount, treatedCount};
    Assignments assignments =
        new Assignments(new int[] {count}, new int[] {treatedCount}, draws, seed + block);
    double meanWeight = clusters.blockWeight(block) / count;
    SummaryStatistics terms = new SummaryStatistics();
    for (int index = 0; index < assignments.count(); index++) {
      boolean[] treated = assignments.get(index);
      double[] weights = new double[2];
      double[] totals = new double[2];
      for (int i = 0; i < count; i++) {
        int j = clusters.start(block) + i;
        int arm = treated[i] ? 1 : 0;
        weights[arm] += clusters.weights()[j];
        totals[arm] += clusters.weights()[j] * theory.centred(arm, j);
      }
      // An arm's mean weight has the known expectation mean(w), so each product is a covariance.
      double term = 0;
      for (int arm = 0; arm < 2; arm++) {
        double excess = weights[arm] / armCounts[arm] / meanWeight - 1;
        term += (1 - 2 * arm) * totals[arm] / weights[arm] * excess;
      }
      terms.addValue(term);
    }
    double error = terms.getStandardDeviation() / Math.sqrt(assignments.count());
    // Where the arms' biases cancel, what is left is rounding.
    double bias =
        Math.abs(terms.getMean()) > 1e-12 * terms.getStandardDeviation() ? terms.getMean() : 0;
    biases[block] = new OfBlock(bias, assignments.exact() ? 0 : error);
  }

  @Override
  public List<OfBlock> result() {
    return List.of(biases);
  }

  /** Returns the bias of the interacted estimator: the blocks' biases, pooled by weight. */
  public OfBlock pooled() {
    double value = 0;
    double variance = 0;
    for (int b = 0; b < biases.length; b++) {
      value += clusters.blockShare(b) * biases[b].value();
      variance += Math.pow(clusters.blockShare(b) * biases[b].error(), 2);
    }
    return new OfBlock(value, Math.sqrt(variance));
  }
}
