package designate.design;

import java.util.Arrays;

/**
 * One measure's rows, counted by group. A measure is a set of outcomes that share their rows. An
 * empty array stands for figures that are all zero or were not wanted.
 *
 * @param persons the persons of each {@link Fate}
 * @param weights the weight of those used
 * @param events the unweighted total of their outcome, where it is binary or has an exposure
 * @param exposures their total exposure
 * @param range the values of their outcome
 */
public record Counts(
    double[][] persons, double[] weights, double[] events, double[] exposures, Range range) {

  /**
   * The values of an outcome.
   *
   * @param low the least
   * @param high the greatest
   * @param binary whether each is 0 or 1
   */
  public record Range(double low, double high, boolean binary) {}

  /** Returns a group's persons of one fate. */
  public double of(Fate fate, int group) {
    double[] own = persons[fate.code()];
    return own.length == 0 ? 0 : own[group];
  }

  /** Returns a group's persons who were there to be assigned, which is all but the weightless. */
  double assigned(int group) {
    return of(Fate.USED, group) + of(Fate.NO_OUTCOME, group) + leftOut(group);
  }

  /** Returns a group's persons who have the outcome but cannot be used. */
  double leftOut(int group) {
    return of(Fate.NO_WEIGHT, group) + of(Fate.NO_COVARIATE, group);
  }

  /** Returns those of some groups that have a usable row. */
  int[] withUsedRows(int[] groups) {
    int[] kept = new int[groups.length];
    int count = 0;
    for (int group : groups) {
      kept[count] = group;
      count += of(Fate.USED, group) > 0 ? 1 : 0;
    }
    return Arrays.copyOf(kept, count);
  }

  boolean has(Fate fate) {
    return persons[fate.code()].length > 0;
  }

  boolean hasLosses() {
    return has(Fate.NO_OUTCOME) || has(Fate.NO_WEIGHT) || has(Fate.NO_COVARIATE);
  }
}
