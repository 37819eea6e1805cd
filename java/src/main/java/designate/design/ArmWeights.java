package designate.design;

import designate.inference.Options;
import designate.moments.Estimand;
import designate.moments.HajekWeights.Finding;
import designate.numeric.Distributions;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Finds how the weights of a blocked trial depend on the arm: through the inverse probability of
 * assignment, or through rows that were lost.
 */
public final class ArmWeights {
  // Weights that were saved with two decimals are equal to within this share.
  private static final double ROUNDING = 0.01;
  private static final double BEYOND_CHANCE = 0.001;
  private static final int MANY_SINGLE = 10;

  private final Roster roster;
  private final int[] units;
  private final double[] weights;
  private final double[] used;
  private final double[] assigned;
  private final int[] cellOf;
  private final double[] shares;
  private final boolean hasLoneCluster;
  private final boolean uniform;
  private final boolean holdsProbabilities;

  /**
   * Looks at the clusters' totals, in which a cluster with no usable row has no weight.
   *
   * @param weights the weight of each one's usable rows
   * @param used the number of those rows
   * @param assigned that number with the rows that were lost or left out
   */
  public ArmWeights(Roster roster, double[] weights, double[] used, double[] assigned) {
    this.roster = roster;
    this.weights = weights;
    this.used = used;
    this.assigned = assigned;
    units = IntStream.range(0, weights.length).filter(j -> weights[j] > 0).toArray();
    int arms = Arrays.stream(roster.arm()).max().orElse(0) + 1;
    cellOf = new int[weights.length];
    Arrays.setAll(cellOf, j -> roster.block()[j] * arms + roster.arm()[j]);
    double[] counts = new double[roster.blocks() * arms];
    Arrays.stream(cellOf).forEach(cell -> counts[cell]++);
    hasLoneCluster = Arrays.stream(counts).anyMatch(count -> count == 1);
    int[] perBlock = roster.perBlock();
    shares = new double[weights.length];
    Arrays.setAll(shares, j -> counts[cellOf[j]] / perBlock[roster.block()[j]]);
    uniform = isConstantInBlocks(j -> weights[j] / used[j]);
    holdsProbabilities = !uniform && isConstantInBlocks(j -> weights[j] / used[j] * shares[j]);
  }

  private boolean isConstantInBlocks(IntToDoubleFunction value) {
    int first = -1;
    for (int j : units) {
      first = first < 0 || roster.block()[j] != roster.block()[first] ? j : first;
      if (Math.abs(value.applyAsDouble(j) / value.applyAsDouble(first) - 1) > ROUNDING) {
        return false;
      }
    }
    return true;
  }

  /** Returns whether the weights could pass differences between blocks off as an effect. */
  public static boolean matter(Roster roster, Estimand estimand) {
    return roster.blocks() > 1 && estimand != Estimand.CLUSTER;
  }

  /**
   * Returns what the weights hold. Inverse probabilities of assignment stay in the rows where the
   * options rule out the Hajek model, since the restricted one needs them to target the average.
   */
  public Finding finding(Options options) {
    if (holdsProbabilities) {
      return options.allowsHajek(hasLoneCluster)
          ? Finding.PROBABILITIES_REMOVED
          : Finding.PROBABILITIES_KEPT;
    }
    // Response weights may follow the shares in the rows that remain, but not in those assigned.
    return !uniform && followShares(used) && followShares(assigned)
        ? Finding.FOLLOW_SHARES
        : Finding.NOTHING;
  }

  private boolean followShares(double[] rows) {
    Slope slope = slope(j -> Math.log(weights[j] / rows[j]), j -> -Math.log(shares[j]));
    // A mean of fewer rows has a lower log, which gives a slight slope; a real factor gives 1.
    return Math.abs(slope.value()) > 0.25 && slope.isBeyondChance();
  }

  /**
   * Returns whether one arm is all single persons, and another mostly groups. Persons were then
   * assigned and met in groups afterwards, so counts of clusters say nothing of their chances.
   */
  public static boolean setGroupsAgainstPersons(Roster roster, double[] persons) {
    int arms = Arrays.stream(roster.arm()).max().orElse(0) + 1;
    int[] single = new int[arms];
    int[] groups = new int[arms];
    for (int j = 0; j < persons.length; j++) {
      single[roster.arm()[j]] += persons[j] == 1 ? 1 : 0;
      groups[roster.arm()[j]] += persons[j] > 1 ? 1 : 0;
    }
    return IntStream.range(0, arms).anyMatch(arm -> groups[arm] == 0 && single[arm] >= MANY_SINGLE)
        && IntStream.range(0, arms).anyMatch(arm -> groups[arm] > single[arm]);
  }

  /** Returns m_bt / m_b for each cluster, which is the probability of its assignment. */
  public double[] shares() {
    return shares;
  }

  /**
   * Returns whether the rows that remain stand only for themselves, so that those lost must be put
   * back. Weights that vary are taken to stand for everyone assigned, as response weights do,
   * unless the losses differ between cells and the weights plainly do not make up for them.
   */
  boolean leaveOutLosses() {
    if (uniform || holdsProbabilities) {
      return true;
    }
    double[] inCell = totals(j -> assigned[j], cellOf);
    double[] usedInCell = totals(j -> used[j], cellOf);
    IntToDoubleFunction loss = j -> Math.log(inCell[cellOf[j]] / usedInCell[cellOf[j]]);
    return lossesDiffer(inCell, usedInCell)
        && slope(j -> Math.log(weights[j] / used[j]), loss).value() < 0.5;
  }

  // Pearson's test that each arm loses the same share of its rows in every block.
  private boolean lossesDiffer(double[] inCell, double[] usedInCell) {
    double[] inArm = totals(j -> assigned[j], roster.arm());
    double[] usedInArm = totals(j -> used[j], roster.arm());
    boolean[] seen = new boolean[inCell.length];
    double statistic = 0;
    int df = -(int) Arrays.stream(inArm).filter(rows -> rows > 0).count();
    for (int j : units) {
      int cell = cellOf[j];
      double rate = usedInArm[roster.arm()[j]] / inArm[roster.arm()[j]];
      if (!seen[cell]) {
        double gap = usedInCell[cell] - rate * inCell[cell];
        statistic += rate < 1 ? gap * gap / (inCell[cell] * rate * (1 - rate)) : 0;
        seen[cell] = true;
        df++;
      }
    }
    return df > 0 && Distributions.upperChiSquared(statistic, df) < BEYOND_CHANCE;
  }

  private record Slope(double value, double statistic) {
    boolean isBeyondChance() {
      return Distributions.upperChiSquared(statistic * statistic, 1) < BEYOND_CHANCE;
    }
  }

  // The slope on a figure for each cell, beyond the blocks and arms. Its statistic has the variance
  // over reassignments of the clusters within their blocks.
  private Slope slope(IntToDoubleFunction outcome, IntToDoubleFunction ofCell) {
    double[] y = centred(outcome, roster.block());
    double[] x = centred(ofCell, roster.block());
    // What a whole arm shares cancels from the Hajek estimate. These sweeps converge quickly.
    for (int sweep = 0; sweep < 10; sweep++) {
      double[] before = x;
      double[] withoutArms = centred(j -> before[j], roster.arm());
      x = centred(j -> withoutArms[j], roster.block());
    }
    double[] swept = x;
    double[] counts = totals(j -> 1, roster.block());
    double[] squaresOfX = totals(j -> swept[j] * swept[j], roster.block());
    double[] squaresOfY = totals(j -> y[j] * y[j], roster.block());
    double variance = 0;
    for (int b = 0; b < counts.length; b++) {
      variance += squaresOfX[b] * squaresOfY[b] / Math.max(1, counts[b] - 1);
    }
    double product = Vectors.dot(x, y);
    double squares = Vectors.dot(x, x);
    return squares > 1e-6 * units.length && variance > 0
        ? new Slope(product / squares, product / Math.sqrt(variance))
        : new Slope(0, 0);
  }

  private double[] centred(IntToDoubleFunction value, int[] group) {
    double[] sums = totals(value, group);
    double[] counts = totals(j -> 1, group);
    double[] centred = new double[weights.length];
    for (int j : units) {
      centred[j] = value.applyAsDouble(j) - sums[group[j]] / counts[group[j]];
    }
    return centred;
  }

  private double[] totals(IntToDoubleFunction value, int[] group) {
    double[] totals = new double[Arrays.stream(group).max().orElse(0) + 1];
    for (int j : units) {
      totals[group[j]] += value.applyAsDouble(j);
    }
    return totals;
  }
}
