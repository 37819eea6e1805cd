package designate.rows;

import designate.design.Census;
import org.apache.commons.math3.util.MathArrays;

/**
 * Which input plays which part. Inputs are numbered from 0, and -1 stands for a part not played.
 *
 * @param inputs the number of inputs
 * @param keys the input of each {@link Census.Key}
 * @param weight the weights
 * @param exposure the person-time over which the outcome counts events
 * @param trials the persons whom a row stands for, of whom the outcome counts the successes
 * @param subset 1 for the rows to read
 * @param required the inputs that a row must have, besides its outcomes
 * @param measures the sets of outcomes that are analysed on the same rows
 * @param covariates the covariate columns
 */
public record RowLayout(
    int inputs,
    int[] keys,
    int weight,
    int exposure,
    int trials,
    int subset,
    int[] required,
    int[][] measures,
    CovariateColumns covariates) {

  /** Returns this layout with measures of further inputs, so many for each, in place of its own. */
  RowLayout withNewMeasures(int[] widths) {
    int[][] added = new int[widths.length][];
    int next = inputs;
    for (int measure = 0; measure < widths.length; measure++) {
      added[measure] = MathArrays.sequence(widths[measure], next, 1);
      next += widths[measure];
    }
    return new RowLayout(next, keys, weight, exposure, trials, subset, required, added, covariates);
  }

  /** Returns whether there are no clusters, so that a row's group is its own number. */
  boolean rowsAreGroups() {
    return keys[Census.Key.CLUSTER.code()] < 0;
  }
}
