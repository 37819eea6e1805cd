package designate.randomization;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Covariates;
import designate.estimate.Model;
import designate.estimate.Regression;
import designate.inference.Analysis;
import designate.inference.CovariateDf;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.inference.Scale;
import designate.linearization.Linearization;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.variance.DesignVariance;
import designate.variance.SeType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Gives the test statistics of some outcomes under any assignment of their clusters. The outcomes
 * have the same rows, and so share each assignment's regression. Fitting both an outcome and the
 * actual treatment gives its statistic for every tau at once.
 */
public final class Refitter {
  private final List<Covariates> outcomes = new ArrayList<>();
  private final double[] actual;
  private final Options given;
  private final boolean byBlock;

  /**
   * Prepares the outcomes.
   *
   * @param actual 1 for each cluster whose outcomes hold the effect, and 0 for the others
   * @param options those of the fit, of which the model and the slopes' level and blocks count
   */
  public Refitter(List<ClusterMoments> moments, double[] actual, Options options) {
    DesignException.throwIf(options.scale() != Scale.DIFFERENCE, Problem.NEEDS_DIFFERENCE);
    this.actual = actual;
    given = options;
    byBlock = options.slopes() == Options.Slopes.BLOCK;
    for (ClusterMoments own : moments) {
      outcomes.add(new Covariates(byBlock ? own : own.pooled(), options.level()));
    }
  }

  /** Returns the clusters. */
  public Clusters clusters() {
    return outcomes.get(0).moments().clusters();
  }

  private Model model(Assignment assignment) {
    return byBlock ? given.model().orElse(Model.INTERACTED) : given.modelFor(assignment);
  }

  /**
   * Returns each outcome's statistic.
   *
   * @throws DesignException if the assignment leaves no variance to estimate
   */
  public NullStatistic[] under(Assignment assignment) {
    DesignException.throwIf(
        clusters().blocks() == 1 && assignment.smallBlocks() > 0, Problem.LONE_CLUSTER);
    Regression regression = new Regression(outcomes.get(0), assignment, model(assignment));
    AdjustedMeans treatment = regression.fit(actual);
    double slope = treatment.estimate();
    double[] slopeScores = scores(treatment);
    NullStatistic[] statistics = new NullStatistic[outcomes.size()];
    for (int k = 0; k < statistics.length; k++) {
      AdjustedMeans outcome = regression.fitOutcomeOf(outcomes.get(k));
      statistics[k] = NullStatistic.of(outcome.estimate(), scores(outcome), slope, slopeScores);
    }
    return statistics;
  }

  private static double[] scores(AdjustedMeans fit) {
    return new DesignVariance(Linearization.of(fit), new double[fit.slopes().length], Set.of())
        .ofAverage()
        .scores();
  }

  /** Sets the actual assignment's statistics among others, given by outcome and by assignment. */
  public List<NullDistribution> distributions(
      Assignment assignment, NullStatistic[][] others, boolean exact) {
    Options options =
        Options.defaults()
            .with(model(assignment))
            .with(given.level())
            .with(byBlock ? Options.Slopes.BLOCK : Options.Slopes.COMMON)
            .with(SeType.DESIGN)
            .with(CovariateDf.fixed(0));
    NullStatistic[] observed = under(assignment);
    List<NullDistribution> distributions = new ArrayList<>();
    for (int k = 0; k < observed.length; k++) {
      Estimate estimate = new Analysis(outcomes.get(k).moments(), assignment, options).estimate();
      distributions.add(new NullDistribution(observed[k], others[k], exact, estimate));
    }
    return distributions;
  }
}
