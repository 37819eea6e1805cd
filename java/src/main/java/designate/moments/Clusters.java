package designate.moments;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A trial's clusters, numbered block by block, with their sizes n_j and weights w_j. */
public final class Clusters {
  private final int[] blockStart;
  private final int[] block;
  private final double[] sizes;
  private final double[] weights;
  private final double[] blockWeights;
  private final double totalWeight;
  private final double[] effectiveSizes;
  private final WholeBlocks whole;
  private final double wholeWeight;
  private final HajekWeights hajek;

  /** Lays out clusters; the first {@code clustersPerBlock[0]} form block 0, and so on. */
  public Clusters(int[] clustersPerBlock, double[] sizes, double[] weights) {
    this.sizes = sizes;
    this.weights = weights;
    blockStart = new int[clustersPerBlock.length + 1];
    for (int b = 0; b < clustersPerBlock.length; b++) {
      blockStart[b + 1] = blockStart[b] + clustersPerBlock[b];
    }
    if (blockStart[clustersPerBlock.length] != sizes.length || sizes.length != weights.length) {
      throw new IllegalArgumentException("blocks, sizes and weights must count the same clusters");
    }
    block = new int[sizes.length];
    blockWeights = new double[clustersPerBlock.length];
    double total = 0;
    for (int b = 0; b < clustersPerBlock.length; b++) {
      Arrays.fill(block, blockStart[b], blockStart[b + 1], b);
      blockWeights[b] = sumOfPositive(weights, blockStart[b], blockStart[b + 1]);
      total += blockWeights[b];
    }
    DesignException.throwIf(!Double.isFinite(total * total), Problem.INVALID_VALUE);
    totalWeight = total;
    effectiveSizes = sizes;
    whole = new WholeBlocks(blockWeights, clustersPerBlock, clustersPerBlock, new double[0][]);
    wholeWeight = total;
    hajek = HajekWeights.OWN;
  }

  private static double sumOfPositive(double[] weights, int from, int to) {
    double sum = 0;
    for (int j = from; j < to; j++) {
      if (!(weights[j] > 0)) {
        throw new DesignException(Problem.INVALID_VALUE);
      }
      sum += weights[j];
    }
    return sum;
  }

  private Clusters(Clusters base, double[] effectiveSizes, WholeBlocks whole, HajekWeights hajek) {
    this.hajek = hajek;
    blockStart = base.blockStart;
    block = base.block;
    sizes = base.sizes;
    weights = base.weights;
    blockWeights = base.blockWeights;
    totalWeight = base.totalWeight;
    this.effectiveSizes = effectiveSizes;
    this.whole = whole;
    wholeWeight = Vectors.sum(whole.weights());
  }

  /** Returns these clusters as two arms of blocks that hold others too. */
  public Clusters within(WholeBlocks blocks) {
    return new Clusters(this, effectiveSizes, blocks, hajek);
  }

  /** Returns these clusters with (sum w)^2 / sum w^2 for each, where weights vary within them. */
  public Clusters withEffectiveSizes(double[] values) {
    return new Clusters(this, values, whole, hajek);
  }

  /** Returns these clusters with the weights that the Hajek model must use. */
  public Clusters with(HajekWeights weighting) {
    return new Clusters(this, effectiveSizes, whole, weighting);
  }

  /** Returns the weights that the Hajek model must use. */
  public HajekWeights hajek() {
    return hajek;
  }

  /** Returns (sum w)^2 / sum w^2 for every cluster, or else its size. The array is shared. */
  public double[] effectiveSizes() {
    return effectiveSizes;
  }

  /** Returns the blocks with all their arms, which by default are just these clusters. */
  public WholeBlocks whole() {
    return whole;
  }

  /** Returns whether the blocks have these numbers of clusters, and no arms beyond them. */
  boolean isLaidOutAs(int[] clustersPerBlock) {
    return whole.weights() == blockWeights
        && whole.centres().length == 0
        && Arrays.equals(whole.assigned(), clustersPerBlock)
        && Arrays.equals(countsByBlock(), clustersPerBlock);
  }

  /** Returns W over all arms. */
  public double wholeWeight() {
    return wholeWeight;
  }

  /** Returns whether a cluster has anyone. One that is outside a subgroup has only its place. */
  public boolean hasMembers(int cluster) {
    return sizes[cluster] > 0;
  }

  /** Returns the clusters that have anyone. */
  public int[] members() {
    return IntStream.range(0, count()).filter(this::hasMembers).toArray();
  }

  /** Returns whether some clusters are outside the subgroup. */
  public boolean hasOutsiders() {
    for (double size : sizes) {
      if (size == 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns m, the number of clusters. */
  public int count() {
    return block.length;
  }

  /** Returns h, the number of blocks. */
  public int blocks() {
    return blockWeights.length;
  }

  /** Returns n, the number of persons. */
  public double persons() {
    return Vectors.sum(sizes);
  }

  /** Returns a cluster's block. */
  public int block(int cluster) {
    return block[cluster];
  }

  /** Returns the first cluster of a block. */
  public int start(int block) {
    return blockStart[block];
  }

  /** Returns the cluster after the last of a block. */
  public int end(int block) {
    return blockStart[block + 1];
  }

  /** Returns m_b, the number of clusters in a block. */
  public int countIn(int block) {
    return end(block) - start(block);
  }

  /** Returns m_b for every block. */
  public int[] countsByBlock() {
    int[] counts = new int[blocks()];
    for (int b = 0; b < counts.length; b++) {
      counts[b] = countIn(b);
    }
    return counts;
  }

  /** Returns n_j for every cluster. The array is shared. */
  public double[] sizes() {
    return sizes;
  }

  /** Returns w_j for every cluster. The array is shared. */
  public double[] weights() {
    return weights;
  }

  /** Returns W_b. */
  public double blockWeight(int block) {
    return blockWeights[block];
  }

  /** Returns q_b = W_b / W, over all arms. */
  public double blockShare(int block) {
    return whole.weights()[block] / wholeWeight;
  }

  /** Returns W. */
  public double totalWeight() {
    return totalWeight;
  }
}
