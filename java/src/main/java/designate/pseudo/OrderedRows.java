package designate.pseudo;

/**
 * The rows of one arm, or of all arms together.
 *
 * @param levels the outcome's levels, which the arms share
 * @param level each row's level
 * @param event whether it ended in the event and was not censored; true for an ordered outcome
 * @param share its share of the arm; these sum to 1
 * @param weight the arm's total weight
 */
public record OrderedRows(
    Levels levels, int[] level, boolean[] event, double[] share, double weight) {

  /** Returns the number of rows. */
  int count() {
    return level.length;
  }

  /** Returns the share that has the event at each level, or else the share censored there. */
  double[] sharesEnding(boolean inEvent) {
    double[] shares = new double[levels.count()];
    for (int i = 0; i < level.length; i++) {
      shares[level[i]] += event[i] == inEvent ? share[i] : 0;
    }
    return shares;
  }

  /** Returns the share at or above each level, and then a zero. */
  double[] sharesAtRisk() {
    double[] shares = new double[levels.count() + 1];
    for (int i = 0; i < level.length; i++) {
      shares[level[i]] += share[i];
    }
    for (int k = levels.count() - 1; k >= 0; k--) {
      shares[k] += shares[k + 1];
    }
    return shares;
  }

  /** Returns the number of rows at or above each level, and then a zero. */
  int[] personsAtRisk() {
    int[] persons = new int[levels.count() + 1];
    for (int k : level) {
      persons[k]++;
    }
    for (int k = levels.count() - 1; k >= 0; k--) {
      persons[k] += persons[k + 1];
    }
    return persons;
  }

  /** Returns the highest level that has a row. */
  int lastLevel() {
    int last = 0;
    for (int k : level) {
      last = Math.max(last, k);
    }
    return last;
  }

  /** Returns these rows with censoring as the event. */
  OrderedRows reversed() {
    boolean[] censored = new boolean[event.length];
    for (int i = 0; i < censored.length; i++) {
      censored[i] = !event[i];
    }
    return new OrderedRows(levels, level, censored, share, weight);
  }
}
