package designate.pseudo;

import java.util.function.IntPredicate;

/**
 * The rows of one arm, or of all arms together.
 *
 * @param levels the outcome's levels, which the arms share
 * @param level each row's level
 * @param event whether it ended in the event and was not censored; true for an ordered outcome
 * @param competing whether it ended in another event, which rules that one out; empty if none did
 * @param share its share of the arm; these sum to 1
 * @param weight the arm's total weight
 */
public record OrderedRows(
    Levels levels,
    int[] level,
    boolean[] event,
    boolean[] competing,
    double[] share,
    double weight) {
  /** The code of a time that ends in the event. That of a censored one is 0. */
  public static final byte EVENT = 1;

  /** The code of a time that ends in a competing event. */
  public static final byte COMPETING = 2;

  /** Takes rows among which no event competes. */
  public OrderedRows(Levels levels, int[] level, boolean[] event, double[] share, double weight) {
    this(levels, level, event, new boolean[0], share, weight);
  }

  /** Takes rows with the codes of their endings. */
  public static OrderedRows of(
      Levels levels, int[] level, byte[] endings, double[] share, double weight) {
    boolean[] event = new boolean[endings.length];
    boolean[] competing = new boolean[endings.length];
    boolean any = false;
    for (int i = 0; i < endings.length; i++) {
      event[i] = endings[i] == EVENT;
      competing[i] = endings[i] == COMPETING;
      any |= competing[i];
    }
    return new OrderedRows(levels, level, event, any ? competing : new boolean[0], share, weight);
  }

  /** Returns whether a row ended in an event of any kind. */
  boolean ended(int row) {
    return event[row] || (competing.length > 0 && competing[row]);
  }

  /** Returns these rows with every kind of event as the event. */
  OrderedRows withAnyEvent() {
    return withEvents(this::ended);
  }

  private OrderedRows withEvents(IntPredicate isEvent) {
    boolean[] events = new boolean[event.length];
    for (int i = 0; i < events.length; i++) {
      events[i] = isEvent.test(i);
    }
    return new OrderedRows(levels, level, events, share, weight);
  }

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
    return withEvents(row -> !ended(row));
  }
}
