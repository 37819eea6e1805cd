package designate.pseudo;

import java.util.Arrays;

/**
 * An arm's persons in each category of an ordered outcome.
 *
 * @param values the values that any arm of the sample has, ascending
 * @param persons the arm's count at each
 * @param shares its share at each, weighted as in the estimate
 */
public record Categories(double[] values, double[] persons, double[] shares) {
  /** An outcome with more values than this is described by its curve alone. */
  static final int MOST = 101;

  static Categories of(OrderedRows arm) {
    int[] atOrAbove = arm.personsAtRisk();
    double[] persons = new double[arm.levels().count()];
    Arrays.setAll(persons, k -> atOrAbove[k] - atOrAbove[k + 1]);
    return new Categories(arm.levels().values(), persons, arm.sharesEnding(true));
  }
}
