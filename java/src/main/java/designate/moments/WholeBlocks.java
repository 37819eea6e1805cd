package designate.moments;

/**
 * The blocks from which two arms were taken, with all their other arms. Only these totals are fixed
 * before assignment, so only they make every comparison answer for the same population.
 *
 * @param weights W_b, over all arms
 * @param counts m_b, the clusters that carry that weight
 * @param assigned the clusters among which the block's arms were drawn; this differs from {@code
 *     counts} only where the weights were rescaled over the two arms alone
 * @param centres the covariates' weighted means over all arms, less their origin, in each block; or
 *     one centre for all blocks; or empty for the two arms' own means
 */
public record WholeBlocks(double[] weights, int[] counts, int[] assigned, double[][] centres) {}
