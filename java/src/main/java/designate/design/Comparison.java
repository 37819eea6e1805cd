package designate.design;

import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Estimand;
import designate.moments.Problem;
import designate.moments.WholeBlocks;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.util.MathArrays;

/**
 * Two arms of a sample, on their own rows in the blocks that hold both. A block's weight and count
 * are those of all its arms, since only these are fixed before assignment.
 */
public final class Comparison {
  private final Sample sample;
  private final int treated;
  private final int control;
  private final int[] arms;
  private final int[] kept;
  private final int[] lacking;
  private final int[] chosen;
  private final int[] counts;

  private volatile double[] persons = {};
  private final double[] scales;

  /**
   * Forms a comparison.
   *
   * @param others further arms that a block must hold, where this is a piece of a wider contrast
   * @throws DesignException if no block holds the arms
   */
  public Comparison(Sample sample, int treated, int control, int... others) {
    this.sample = sample;
    this.treated = treated;
    this.control = control;
    Clusters all = sample.moments().clusters();
    arms = sample.arms();
    int[] own = new int[all.blocks()];
    boolean[] complete = new boolean[own.length];
    boolean[] incomplete = new boolean[own.length];
    boolean hasTreated = false;
    boolean hasControl = false;
    for (int b = 0; b < own.length; b++) {
      int inTreated = count(treated, all.start(b), all.end(b));
      int inControl = count(control, all.start(b), all.end(b));
      complete[b] = inTreated > 0 && inControl > 0;
      for (int arm : others) {
        complete[b] &= count(arm, all.start(b), all.end(b)) > 0;
      }
      incomplete[b] = !complete[b];
      own[b] = inTreated + inControl;

      hasTreated |= inTreated > 0;
      hasControl |= inControl > 0;
    }
    DesignException.throwIf(!hasTreated && !hasControl, Problem.NO_ROWS);
    DesignException.throwIf(!hasTreated, Problem.NO_TREATED_ROWS);
    DesignException.throwIf(!hasControl, Problem.NO_CONTROL_ROWS);
    kept = Vectors.which(complete);
    lacking = Vectors.which(incomplete);
    DesignException.throwIf(kept.length == 0, Problem.NO_SHARED_BLOCK);
    counts = Vectors.gather(own, kept);
    boolean everyCluster = Vectors.sum(counts) == arms.length;
    chosen = everyCluster ? MathArrays.natural(arms.length) : new int[Vectors.sum(counts)];
    scales = everyCluster ? new double[0] : choose(all);
    if (all.hasOutsiders()) {
      DesignException.throwIf(armCounts()[1] == 0, Problem.NO_TREATED_ROWS);
      DesignException.throwIf(armCounts()[0] == 0, Problem.NO_CONTROL_ROWS);
    }
  }

  // Returns 1 if a cluster is in an arm, and otherwise 0. A branch would be mispredicted at random.
  private int isIn(int arm, int cluster) {
    return ((arms[cluster] ^ arm) - 1) >>> (Integer.SIZE - 1);
  }

  private int count(int arm, int from, int to) {
    int count = 0;
    for (int j = from; j < to; j++) {
      count += isIn(arm, j);
    }
    return count;
  }

  // Returns the factors that make the two arms' weights sum to 1 in a block, where they must.
  private double[] choose(Clusters all) {
    double[] factors = new double[kept.length];
    boolean othersHeld = false;
    int next = 0;
    for (int k = 0; k < kept.length; k++) {
      boolean alone = counts[k] == all.countIn(kept[k]);
      double weight = 0;
      for (int j = all.start(kept[k]); j < all.end(kept[k]); j++) {
        if (alone || arms[j] == treated || arms[j] == control) {
          chosen[next++] = j;
          weight += all.weights()[j];
        }
      }
      factors[k] = all.blockWeight(kept[k]) / weight;
      othersHeld |= !alone;
    }
    return sample.estimand() == Estimand.BLOCK && othersHeld ? factors : new double[0];
  }

  /** Returns the two arms' moments, as some options need them. */
  public ClusterMoments moments(Options options) {
    return select(sample.moments(), options);
  }

  /** Does the same, with these two arms' own pseudo-outcomes if the sample has any. */
  ClusterMoments momentsToEstimate(Options options) {
    ClusterMoments own = moments(options);
    ArmPairs pairs = sample.pairs();
    return pairs == null
        ? own
        : select(pairs.momentsFor(this, options.modelFor(assignment(own))), options);
  }

  private ClusterMoments select(ClusterMoments source, Options options) {
    boolean byBlock = options.slopes() == Options.Slopes.BLOCK;
    ClusterMoments own = source.select(chosen, counts, scales, within(source, byBlock));
    if (sample.estimand() == Estimand.BLOCK) {
      own =
          own.withClusters(
              own.clusters().with(own.clusters().hajek().withTotalsOf(own.clusters())));
    }
    Clusters all = sample.moments().clusters();
    int[] assigned = Vectors.gather(all.countsByBlock(), kept);
    if (Arrays.equals(assigned, counts)) {
      return own;
    }
    // The restricted model weights blocks by their precision in these two arms, not by their size.
    boolean ownWeights =
        sample.estimand() == Estimand.BLOCK
            || options.model().equals(Optional.of(Model.RESTRICTED));
    WholeBlocks whole =
        ownWeights
            ? new WholeBlocks(own.clusters().whole().weights(), counts, assigned, blockMeans())
            : new WholeBlocks(
                Vectors.gather(all.whole().weights(), kept), assigned, assigned, blockMeans());
    return own.withClusters(own.clusters().within(whole));
  }

  private double[][] blockMeans() {
    double[][] means = new double[kept.length][sample.moments().covariates()];
    for (int k = 0; k < kept.length; k++) {
      for (int c = 0; c < means[k].length; c++) {
        means[k][c] = sample.moments().blockMean(kept[k], c);
      }
    }
    return means;
  }

  private double[][] within(ClusterMoments source, boolean byBlock) {
    int size = source.columns() * source.columns();
    double[][] sums = new double[byBlock ? kept.length : 1][size];
    int[] blocks = blocks();
    Sample.Slices slices = sample.slices();
    for (int p = 0; p < slices.arm().length; p++) {
      int k = Arrays.binarySearch(blocks, slices.block()[p]);
      if (k >= 0 && (slices.arm()[p] == treated || slices.arm()[p] == control)) {
        double scale = scales.length == 0 ? 1 : scales[k];
        Vectors.addScaled(sums[byBlock ? k : 0], scale, source.within()[p], 0, size);
      }
    }
    return sums;
  }

  /** Returns which of the clusters of these two arms' moments were treated. */
  public Assignment assignment(ClusterMoments moments) {
    int[] own = chosen.length == arms.length ? arms : Vectors.gather(arms, chosen);
    return Assignment.of(moments.clusters(), own, treated);
  }

  /** Analyses the first outcome, for what needs the persons' own outcomes. */
  public Analysis analyse(Options options) {
    DesignException.throwIf(sample.pairs() != null, Problem.NEEDS_MEANS);
    ClusterMoments moments = moments(options);
    return new Analysis(moments, assignment(moments), options);
  }

  /** Returns the sample. */
  public Sample sample() {
    return sample;
  }

  /** Returns the arm that is compared. */
  public int treated() {
    return treated;
  }

  /** Returns the arm that it is compared with. */
  public int control() {
    return control;
  }

  /** Returns the clusters, by their numbers in the sample. */
  public int[] chosen() {
    return chosen;
  }

  /** Returns the clusters, by their numbers in the roster. */
  public int[] units() {
    return chosen.length == sample.units().length
        ? sample.units()
        : Vectors.gather(sample.units(), chosen);
  }

  /** Returns the blocks used, by their numbers in the roster. */
  public int[] blocks() {
    return inRoster(kept);
  }

  /** Returns the blocks that have usable rows but lack an arm, likewise. */
  public int[] lackingBlocks() {
    return inRoster(lacking);
  }

  private int[] inRoster(int[] blocks) {
    Clusters all = sample.moments().clusters();
    int[] numbers = new int[blocks.length];
    for (int k = 0; k < numbers.length; k++) {
      numbers[k] = sample.block(all.start(blocks[k]));
    }
    return numbers;
  }

  /** Sums a figure for each of the sample's clusters over the control and the treated arm. */
  public double[] armTotals(double[] values) {
    double inControl = 0;
    double inTreated = 0;
    for (int j : chosen) {
      double own = isIn(treated, j) * values[j];
      inTreated += own;
      inControl += values[j] - own;
    }
    return new double[] {inControl, inTreated};
  }

  /** Returns the persons in the control and the treated arm. */
  public double[] persons() {
    if (persons.length == 0) {
      persons = armTotals(sample.moments().clusters().sizes());
    }
    return persons.clone();
  }

  /** Returns the numbers of control and of treated clusters that have anyone. */
  public int[] armCounts() {
    int[] armCounts = new int[2];
    for (int j : chosen) {
      armCounts[isIn(treated, j)] += sample.moments().clusters().hasMembers(j) ? 1 : 0;
    }
    return armCounts;
  }
}
