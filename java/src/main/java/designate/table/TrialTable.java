package designate.table;

import designate.design.Census;
import designate.design.Comparison;
import designate.design.Design;
import designate.design.Losses;
import designate.design.Needs;
import designate.inference.Options;
import designate.moments.ClusterProducts;
import designate.moments.DesignException;
import designate.moments.Estimand;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.rows.CovariateColumns;
import designate.rows.RowFeed;
import designate.rows.RowLayout;
import designate.rows.RowReader;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * A trial as columns with a row for each person, in any order. It is read as the R package reads a
 * data frame: the design is checked, rows with gaps and blocks that lack an arm are left out, and
 * any two arms can be compared. Instances are immutable; arrays are shared, not copied.
 */
public final class TrialTable {
  /** Stands for a missing id. A missing number is NaN. */
  public static final int MISSING = Integer.MIN_VALUE;

  // The inputs are the three ids, the weights, the outcome and then the covariates.
  private static final int WEIGHT = 3;
  private static final int OUTCOME = 4;

  private final double[] outcome;
  private final int[] arms;
  private int @Nullable [] clusters;
  private int @Nullable [] blocks;
  private double @Nullable [] weights;
  private double[][] covariates = {};
  private Estimand estimand = Estimand.INDIVIDUAL;

  private TrialTable(double[] outcome, int[] arms) {
    this.outcome = outcome;
    this.arms = arms;
  }

  /** Returns a trial in which each row was assigned alone, in one block. */
  public static TrialTable of(double[] outcome, int[] arms) {
    return new TrialTable(outcome, arms).copy(arms.length);
  }

  private TrialTable copy(int... lengths) {
    if (Arrays.stream(lengths).anyMatch(length -> length != outcome.length)) {
      throw new IllegalArgumentException("every column must have one value for each row");
    }
    TrialTable copy = new TrialTable(outcome, arms);
    copy.clusters = clusters;
    copy.blocks = blocks;
    copy.weights = weights;
    copy.covariates = covariates;
    copy.estimand = estimand;
    return copy;
  }

  /** Names the units that were assigned. An id may not recur in another block. */
  public TrialTable withClusters(int[] ids) {
    TrialTable copy = copy(ids.length);
    copy.clusters = ids;
    return copy;
  }

  /** Names the groups within which they were assigned. */
  public TrialTable withBlocks(int[] ids) {
    TrialTable copy = copy(ids.length);
    copy.blocks = ids;
    return copy;
  }

  /** Gives each row a weight of zero or more. */
  public TrialTable withWeights(double[] values) {
    TrialTable copy = copy(values.length);
    copy.weights = values;
    return copy;
  }

  /** Gives the baseline covariates, by column. */
  public TrialTable withCovariates(double[]... columns) {
    TrialTable copy = copy(Arrays.stream(columns).mapToInt(column -> column.length).toArray());
    copy.covariates = columns;
    return copy;
  }

  /** Says whose average effect is estimated. */
  public TrialTable with(Estimand value) {
    TrialTable copy = copy();
    copy.estimand = value;
    return copy;
  }

  /**
   * Reads the table and compares two of its arms.
   *
   * @throws DesignException if the design or the options rule that out
   */
  public ArmComparison compare(int treated, int control, Options options) {
    if (treated == control) {
      throw new IllegalArgumentException("an arm cannot be compared with itself");
    }
    RowFeed feed = new RowFeed(layout(), needs(options), outcome.length, true, 1);
    RowReader reader = feed.reader();
    send(feed);
    feed.advance(Long.MAX_VALUE);
    Design design = reader.design();
    if (design.refusal().isPresent()) {
      Design.Refusal refusal = design.refusal().get();
      throw new DesignException(
          refusal.problem(), "clusters " + Arrays.toString(whole(refusal.clusters())));
    }
    Comparison comparison =
        new Comparison(
            reader.samples().get(0),
            arm(design, treated, Problem.NO_TREATED_ROWS),
            arm(design, control, Problem.NO_CONTROL_ROWS));
    double dropped = 0;
    for (Losses.Dropped rows : Losses.of(design, 0).rows()) {
      dropped += rows.persons();
    }
    return new ArmComparison(
        comparison.analyse(options),
        whole(Vectors.gather(design.ids(Census.Key.BLOCK), comparison.lackingBlocks())),
        (long) dropped);
  }

  private static int[] whole(double[] ids) {
    int[] whole = new int[ids.length];
    Arrays.setAll(whole, i -> (int) ids[i]);
    return whole;
  }

  private static int arm(Design design, int id, Problem ifAbsent) {
    int arm = Arrays.binarySearch(design.ids(Census.Key.ARM), id);
    DesignException.throwIf(arm < 0, ifAbsent);
    return arm;
  }

  private RowLayout layout() {
    int count = covariates.length;
    int[] inputs = MathArrays.sequence(count, OUTCOME + 1, 1);
    return new RowLayout(
        OUTCOME + 1 + count,
        new int[] {clusters == null ? -1 : 0, blocks == null ? -1 : 1, 2, -1},
        weights == null ? -1 : WEIGHT,
        -1,
        -1,
        -1,
        inputs,
        new int[][] {{OUTCOME}},
        new CovariateColumns(MathArrays.sequence(count, 1, 1), inputs, new int[count]));
  }

  private Needs needs(Options options) {
    return new Needs(
        false,
        estimand,
        options.slopes() == Options.Slopes.BLOCK,
        options.needsProducts() ? ClusterProducts.Powers.ALL : null,
        false,
        options);
  }

  private void send(RowFeed feed) {
    if (clusters != null) {
      feed.column(0, clusters);
    }
    if (blocks != null) {
      feed.column(1, blocks);
    }
    feed.column(2, arms);
    if (weights != null) {
      feed.column(WEIGHT, weights);
    }
    feed.column(OUTCOME, outcome);
    for (int c = 0; c < covariates.length; c++) {
      feed.column(OUTCOME + 1 + c, covariates[c]);
    }
  }
}
