package designate.moments;

/** Whose average effect is estimated. Each choice rescales the row weights. */
public enum Estimand {
  /** The average person's: weights stay as they are. */
  INDIVIDUAL,
  /** The average cluster's: weights sum to 1 in each cluster. */
  CLUSTER,
  /** The average block's: weights sum to 1 in each block. */
  BLOCK;

  /** Returns, for each cluster, the factor by which its rows' weights are multiplied. */
  public double[] scales(Clusters unscaled) {
    double[] scales = new double[unscaled.count()];
    for (int j = 0; j < scales.length; j++) {
      scales[j] =
          switch (this) {
            case INDIVIDUAL -> 1;
            case CLUSTER -> 1 / unscaled.weights()[j];
            case BLOCK -> 1 / unscaled.blockWeight(unscaled.block(j));
          };
    }
    return scales;
  }
}
