package designate.variance;

import designate.estimate.Assignment;
import designate.linearization.Linearization;
import designate.linearization.SingleUnits;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/** The design-based variances: the paper's for its two models, Wang and Hansen's for theirs. */
public final class DesignVariance implements VarianceEstimator {
  private final Linearization estimate;
  private final SingleUnits map;
  private final double[] covariateDf;
  private final Set<Refinement> refinements;
  private @Nullable InteractedVariance interacted;

  /**
   * Prepares the variances of an estimate.
   *
   * @param covariateDf v*, the df charged for the covariates, in each pool
   */
  public DesignVariance(Linearization estimate, double[] covariateDf, Set<Refinement> refinements) {
    this.estimate = estimate;
    map = SingleUnits.of(estimate.units());
    this.covariateDf = covariateDf;
    this.refinements = refinements;
  }

  @Override
  public Variance ofAverage() {
    return switch (map.centre()) {
      case CELL -> interacted().ofAverage();
      case BLOCK -> restricted();
      case ARM -> hajek();
    };
  }

  @Override
  public List<Optional<Variance>> ofBlocks(int from, int to) {
    InteractedVariance blocks = interacted();
    List<Optional<Variance>> variances = new ArrayList<>();
    for (int block = from; block < to; block++) {
      variances.add(blocks.ofBlock(block));
    }
    return variances;
  }

  private synchronized InteractedVariance interacted() {
    if (interacted == null) {
      interacted = new InteractedVariance(estimate, covariateDf, refinements);
    }
    return interacted;
  }

  // V = m / (m - h - v* - 1) sum (a_j e_j)^2
  private Variance restricted() {
    Clusters clusters = map.projection().assignment().clusters();
    double df = positive(clusters.count() - clusters.blocks() - covariateDf[0] - 1);
    double[] scores =
        Vectors.product(estimate.units().coefficients(), map.residuals(estimate.terms()));
    MathArrays.scaleInPlace(Math.sqrt(clusters.count() / df), scores);
    return new Variance(0, scores, df);
  }

  // V = sum nu_b / W^2 x D / (D - v*), where a score of nu_b is s_j g_j / m_bt, summed or centred.
  private Variance hajek() {
    Assignment assignment = map.projection().assignment();
    Clusters clusters = assignment.clusters();
    double independent = largeBlockDf(assignment) + assignment.smallBlocks();
    double df = positive(independent - covariateDf[0] - Math.min(1, assignment.smallBlocks()));
    double[] armMeans = estimate.units().armMeans(estimate.terms());
    double[] inflations = assignment.inflations();
    double[] terms = new double[clusters.count()];
    for (int j = 0; j < terms.length; j++) {
      double inflation = inflations[assignment.cells().of(j)];
      double share = inflation * clusters.weights()[j] / clusters.wholeWeight();
      terms[j] = assignment.sign(j) * share * (estimate.terms()[j] - armMeans[assignment.arm(j)]);
    }
    double[] scores = ArmResiduals.collect(assignment, estimate.units(), terms);
    for (int j = 0; j < scores.length; j++) {
      double inCell = assignment.cells().count(assignment.cells().of(j));
      double bessel = assignment.isSmall(clusters.block(j)) ? 1 : inCell / (inCell - 1);
      scores[j] *= Math.sqrt(bessel * independent / (independent - covariateDf[0]));
    }
    return new Variance(0, scores, df);
  }

  /** Returns the sum of m_b - 2 over the blocks that are not small. */
  static int largeBlockDf(Assignment assignment) {
    int df = 0;
    for (int b = 0; b < assignment.clusters().blocks(); b++) {
      df += assignment.isSmall(b) ? 0 : assignment.clusters().countIn(b) - 2;
    }
    return df;
  }

  /** Returns whether a df or denominator is positive by more than rounding could make it. */
  static boolean isPositive(double df) {
    return df > 1e-9;
  }

  static double positive(double df) {
    DesignException.throwIf(!isPositive(df), Problem.NO_DESIGN_DF);
    return df;
  }
}
