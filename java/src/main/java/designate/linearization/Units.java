package designate.linearization;

import designate.estimate.AdjustedMeans;
import designate.estimate.Assignment;
import designate.estimate.Regression;
import designate.moments.Clusters;
import java.util.function.IntUnaryOperator;

/**
 * The units that an estimate compares. A unit is the rows that share an assignment: a cluster, or a
 * cluster in one period. Units with one owner are not independent, so they share one score.
 *
 * @param coefficients each unit's a_j, which sum to 1 over the treated and to -1 over the others
 * @param arm each unit's arm, 1 for treated and 0 for control
 * @param owner each unit's cluster, or the first cluster of its block if the block has one score
 * @param map the map from the units' terms to their residuals
 */
public record Units(
    double[] coefficients, IntUnaryOperator arm, IntUnaryOperator owner, ResidualMap map) {
  /** Returns the units of a fit in which each is a whole cluster. */
  public static Units of(AdjustedMeans fit) {
    Regression regression = fit.regression();
    Assignment assignment = regression.assignment();
    Clusters clusters = assignment.clusters();
    SingleUnits.Centre centre =
        switch (regression.model()) {
          case INTERACTED -> SingleUnits.Centre.CELL;
          case RESTRICTED, MIXED -> SingleUnits.Centre.BLOCK;
          case HAJEK -> SingleUnits.Centre.ARM;
        };
    // A cluster that is alone in its arm of a block shows nothing, unless blocks share an effect.
    boolean joined = centre != SingleUnits.Centre.BLOCK && assignment.smallBlocks() > 0;
    return new Units(
        regression.contrast().coefficients(),
        assignment::arm,
        j ->
            joined && assignment.isSmall(clusters.block(j)) ? clusters.start(clusters.block(j)) : j,
        new SingleUnits(regression, centre, fit.slopes()));
  }

  /** Returns the same clusters with one score for each block, as if the blocks were a sample. */
  public Units ownedByBlocks() {
    SingleUnits single = SingleUnits.of(this);
    Clusters clusters = single.projection().assignment().clusters();
    return new Units(
        coefficients,
        arm,
        j -> clusters.start(clusters.block(j)),
        new SingleUnits(single.projection(), SingleUnits.Centre.ARM, single.slopes()));
  }

  /** Returns whether one of the blocks that some single units form has one score in all. */
  public boolean shareOwner(Clusters clusters, int block) {
    return owner.applyAsInt(clusters.end(block) - 1) == clusters.start(block);
  }

  /** Returns the control and the treated arm's means of a value for each unit. */
  public double[] armMeans(double[] values) {
    double control = 0;
    double treated = 0;
    for (int j = 0; j < values.length; j++) {
      double term = coefficients[j] * values[j];
      double own = arm.applyAsInt(j) * term;
      treated += own;
      control += own - term;
    }
    return new double[] {control, treated};
  }
}
