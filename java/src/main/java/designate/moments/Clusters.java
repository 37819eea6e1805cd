package designate.moments;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/** A trial's clusters, numbered block by block, with their sizes n_j and weights w_j. */
public final class Clusters {
  private final int[] blockStart;
  private final int[] block;
  private final double[] sizes;
  private final double[] weights;
  private final double[] blockWeights;
  private final double totalWeight;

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
      for (int j = blockStart[b]; j < blockStart[b + 1]; j++) {
        DesignException.throwIf(!(weights[j] > 0), Problem.INVALID_VALUE);
        block[j] = b;
        blockWeights[b] += weights[j];
      }
      total += blockWeights[b];
    }
    DesignException.throwIf(!Double.isFinite(total * total), Problem.INVALID_VALUE);
    totalWeight = total;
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
    return StatUtils.sum(sizes);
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
    Arrays.setAll(counts, this::countIn);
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

  /** Returns q_b = W_b / W. */
  public double blockShare(int block) {
    return blockWeights[block] / totalWeight;
  }

  /** Returns W. */
  public double totalWeight() {
    return totalWeight;
  }
}
