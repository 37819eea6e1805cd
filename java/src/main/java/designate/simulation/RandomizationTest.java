package designate.simulation;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Regression;
import designate.inference.Analysis;
import designate.moments.Clusters;
import designate.parallel.Task;
import designate.variance.DesignVariance;
import designate.variance.Variance;
import java.util.Set;

/**
 * Re-randomizes a trial under the sharp null y(1) = y(0) + tau. The statistic is the estimate over
 * its design standard error with v* = 0, and the slopes are refitted each time. Fitting both the
 * outcome and the actual treatment gives the statistic for every tau at once.
 */
public final class RandomizationTest implements Task<RandomizationDistribution> {
  private final Analysis analysis;
  private final Covariates covariates;
  private final double[] actual;
  private final Assignments assignments;
  private final NullStatistic[] statistics;

  /** Prepares the test: exact if there are at most {@code draws} assignments. */
  public RandomizationTest(Analysis analysis, int draws, long seed) {
    this.analysis = analysis;
    covariates = analysis.fit().regression().covariates();
    Assignment assignment = analysis.assignment();
    actual = assignment.indicator();
    assignments =
        new Assignments(
            assignment.clusters().countsByBlock(), assignment.treatedByBlock(), draws, seed);
    statistics = new NullStatistic[assignments.count()];
  }

  @Override
  public int steps() {
    return assignments.steps();
  }

  @Override
  public void run(int step) {
    Clusters clusters = analysis.moments().clusters();
    assignments.forStep(
        step, i -> statistics[i] = statistic(new Assignment(clusters, assignments.get(i))));
  }

  private NullStatistic statistic(Assignment assignment) {
    Regression regression = new Regression(covariates, assignment, analysis.model());
    AdjustedMeans outcome = regression.fit();
    AdjustedMeans treatment = regression.fit(actual);
    return NullStatistic.of(
        outcome.estimate(), variance(outcome), treatment.estimate(), variance(treatment));
  }

  private Variance variance(AdjustedMeans fit) {
    return new DesignVariance(fit, new double[covariates.moments().pools()], Set.of()).ofAverage();
  }

  @Override
  public RandomizationDistribution result() {
    return new RandomizationDistribution(
        statistic(analysis.assignment()), statistics, assignments.exact(), analysis.estimate());
  }
}
