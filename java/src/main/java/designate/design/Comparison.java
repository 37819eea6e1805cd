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
import java.util.stream.IntStream;

/**
 * Two arms of a sample, on their own rows in the blocks that hold both. A block's weight and count
 * are those of all its arms, since only these are fixed before assignment.
 */
public final class Comparison {
  private final Sample sample;
  private final int treated;
  private final int control;
  private final int[] kept;
  private final int[] lacking;
  private final int[] chosen;
  private final int[] counts;
  private int treatedCount;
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
    int[] needed =
        IntStream.concat(IntStream.of(treated, control), Arrays.stream(others)).toArray();
    int[] held = new int[Arrays.stream(needed).max().orElseThrow() + 2];
    int[] own = new int[all.blocks()];
    boolean hasTreated = false;
    boolean hasControl = false;
    for (int b = 0; b < own.length; b++) {
      Arrays.fill(held, 0);
      for (int j = all.start(b); j < all.end(b); j++) {
        held[Math.min(sample.arm(j), held.length - 1)]++;
      }
      own[b] = held[treated] + held[control];
      for (int arm : needed) {
        own[b] = held[arm] == 0 ? 0 : own[b];
      }
      treatedCount += own[b] > 0 ? held[treated] : 0;
      hasTreated |= held[treated] > 0;
      hasControl |= held[control] > 0;
    }
    DesignException.throwIf(!hasTreated && !hasControl, Problem.NO_ROWS);
    DesignException.throwIf(!hasTreated, Problem.NO_TREATED_ROWS);
    DesignException.throwIf(!hasControl, Problem.NO_CONTROL_ROWS);
    kept = IntStream.range(0, own.length).filter(b -> own[b] > 0).toArray();
    lacking = IntStream.range(0, own.length).filter(b -> own[b] == 0).toArray();
    DesignException.throwIf(kept.length == 0, Problem.NO_SHARED_BLOCK);
    counts = Vectors.gather(own, kept);
    chosen = new int[Arrays.stream(counts).sum()];
    scales = choose(all);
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
        if (alone || sample.arm(j) == treated || sample.arm(j) == control) {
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
    boolean[] arms = new boolean[chosen.length];
    for (int j = 0; j < arms.length; j++) {
      arms[j] = sample.arm(chosen[j]) == treated;
    }
    return new Assignment(moments.clusters(), arms);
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
    return Arrays.stream(blocks).map(b -> sample.block(all.start(b))).toArray();
  }

  /** Sums a figure for each of the sample's clusters over the control and the treated arm. */
  public double[] armTotals(double[] values) {
    double[] totals = new double[Math.max(treated, control) + 1];
    for (int j : chosen) {
      totals[sample.arm(j)] += values[j];
    }
    return new double[] {totals[control], totals[treated]};
  }

  /** Returns the numbers of control and of treated clusters. */
  public int[] armCounts() {
    return new int[] {chosen.length - treatedCount, treatedCount};
  }
}
