package designate.planning;

import java.util.Arrays;
import java.util.Optional;
import org.apache.commons.math3.stat.StatUtils;

/**
 * How a planned trial's clusters lie in blocks and arms. Either the number of blocks is fixed, or
 * their size is.
 *
 * @param clusters their number, or 0 if it is to be found
 * @param blocks the number of blocks, which is not read if their size is given
 * @param blockSize the clusters in each block, or 0
 * @param treated the share of clusters treated; with a schedule, the share in each sequence
 */
public record Layout(int clusters, int blocks, int blockSize, double treated) {
  private static final int SMALL_BLOCK = 4;

  // Small blocks keep their size as a trial grows, and larger ones their number.
  private static boolean keepsBlockSize(int[] clustersPerBlock) {
    return clustersPerBlock.length > 1 && median(clustersPerBlock) <= SMALL_BLOCK;
  }

  private static double median(int[] counts) {
    return StatUtils.percentile(Arrays.stream(counts).asDoubleStream().toArray(), 50);
  }

  /**
   * An earlier trial's layout, carried over to a plan.
   *
   * @param clusters its clusters, less any that do not fill a block
   * @param blockSize the size taken for the blocks, or 0 if none is
   * @param refusal why no size could be taken, and for which share
   */
  public record Taken(int clusters, int blockSize, Optional<PowerTable.Refused> refusal) {}

  /**
   * Takes what a plan does not say of its layout from an earlier trial.
   *
   * @param given whether the plan has its own number or size of blocks
   * @param blockSizes its own sizes, if any
   * @param treated its shares treated
   */
  public static Taken take(
      int[] clustersPerBlock, boolean given, int[] blockSizes, double[] treated) {
    return take(
        clustersPerBlock, !given && keepsBlockSize(clustersPerBlock), blockSizes, treated, 0);
  }

  /** Does the same for a test between blocks, where a trial grows by blocks of any size. */
  public static Taken takeBlocks(
      int[] clustersPerBlock, boolean given, int[] blockSizes, double[] treated) {
    boolean keepsSize = !given && clustersPerBlock.length > 1;
    return take(
        clustersPerBlock, keepsSize, blockSizes, treated, keepsSize ? clustersPerBlock.length : 0);
  }

  // With no number of blocks, the trial has as many as its clusters fill.
  private static Taken take(
      int[] clustersPerBlock, boolean keepsSize, int[] blockSizes, double[] treated, int blocks) {
    int taken = 0;
    if (keepsSize) {
      int[] splits = Arrays.stream(treated).mapToInt(t -> Shares.wholeSplit(t).orElse(0)).toArray();
      for (int i = 0; i < splits.length; i++) {
        if (splits[i] == 0) {
          return new Taken(0, 0, Optional.of(new PowerTable.Refused(Refusal.NO_WHOLE_SPLIT, i)));
        }
      }
      if (Arrays.stream(splits).distinct().count() > 1) {
        return new Taken(0, 0, Optional.of(new PowerTable.Refused(Refusal.SEVERAL_SPLITS, 0)));
      }
      taken = splits[0] * Math.max(1, (int) (median(clustersPerBlock) / splits[0]));
    }
    int step = Arrays.stream(blockSizes).max().orElse(Math.max(1, taken));
    return new Taken(
        step * (blocks > 0 ? blocks : Arrays.stream(clustersPerBlock).sum() / step),
        taken,
        Optional.empty());
  }

  /** Returns the number of blocks in a trial of so many clusters. */
  public int blocksOf(int count) {
    return blockSize > 0 ? count / blockSize : blocks;
  }

  /** Returns the fewest clusters by which the trial can grow, or 0 if there is no such number. */
  long step() {
    return blockSize > 0 ? blockSize : (long) blocks * Shares.wholeSplit(treated).orElse(0);
  }

  /** Returns the fewest clusters, in blocks of one size, that give each block two in each arm. */
  int fewestWithTwoInEachArm() {
    return blocks * (int) Math.ceil(2 / Math.min(treated, 1 - treated) - 1e-9);
  }

  /** Returns the clusters that a block has in its smaller arm, on average. */
  double smallerArm(int count) {
    return Math.min(treated, 1 - treated) * count / blocksOf(count);
  }
}
