package designate.rows;

import designate.design.Counts;
import designate.design.Fate;
import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;

/** Counts one measure's rows, by group and fate. */
final class Tally {
  private static final double[] NONE = {};

  private final RowLayout layout;
  private final int measure;
  // An array is made when its first row comes, so that clean data pay for none.
  private final double[][] persons = new double[Fate.values().length][0];
  private final boolean keepWeights;
  private double[] weights = NONE;
  private double[] events = NONE;
  private double[] exposures = NONE;
  private int capacity;
  private double low = Double.POSITIVE_INFINITY;
  private double high = Double.NEGATIVE_INFINITY;
  private boolean binary;

  Tally(RowLayout layout, int measure, boolean keepWeights) {
    this.layout = layout;
    this.measure = measure;
    this.keepWeights = keepWeights || layout.weight() >= 0 || layout.exposure() >= 0;
    binary = layout.measures()[measure].length > 0 && layout.exposure() < 0;
  }

  /** Adds some rows, whose groups are numbered below a limit. */
  void add(Rows rows, byte[] fates, int limit) {
    if (capacity < limit) {
      capacity = layout.rowsAreGroups() ? limit : limit + limit / 2;
    }
    count(rows, fates);
    if (keepWeights) {
      weights = total(weights, rows.weights(), rows.groups(), fates);
    }
    if (layout.measures()[measure].length == 0) {
      return;
    }
    double[] given = rows.given(measure, 0);
    if (layout.trials() >= 0) {
      checkTrials(rows.groups(), given, rows.persons());
    } else {
      addRange(rows.outcome(measure, 0), rows.groups(), fates);
    }
    if (layout.exposure() >= 0) {
      double[] time = rows.range().numbers(layout.exposure());
      checkExposure(rows.groups(), given, time);
      exposures = total(exposures, time, rows.groups(), fates);
    }
    events = binary || layout.exposure() >= 0 ? total(events, given, rows.groups(), fates) : NONE;
  }

  private double[] sized(double[] values) {
    return values.length < capacity ? Arrays.copyOf(values, capacity) : values;
  }

  private void count(Rows rows, byte[] fates) {
    int[] groups = rows.groups();
    double[] sizes = rows.persons();
    persons[Rows.USED] = sized(persons[Rows.USED]);
    double[] used = persons[Rows.USED];
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && fates[i] == Rows.USED) {
        used[groups[i]] += sizes[i];
      } else if (groups[i] >= 0) {
        persons[fates[i]] = sized(persons[fates[i]]);
        persons[fates[i]][groups[i]] += Double.isNaN(sizes[i]) ? 1 : sizes[i];
      }
    }
  }

  private double[] total(double[] before, double[] values, int[] groups, byte[] fates) {
    double[] totals = sized(before);
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && fates[i] == Rows.USED) {
        totals[groups[i]] += values[i];
      }
    }
    return totals;
  }

  private void addRange(double[] values, int[] groups, byte[] fates) {
    double least = low;
    double greatest = high;
    boolean zeroOrOne = binary;
    for (int i = 0; i < values.length; i++) {
      double value = values[i];
      // Multiplying, unlike comparing with each of 0 and 1, leaves no branch to mispredict.
      boolean news = value < least || value > greatest || (zeroOrOne && value * (1 - value) != 0);
      if (news && groups[i] >= 0 && fates[i] == Rows.USED) {
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        zeroOrOne &= value == 0 || value == 1;
      }
    }
    low = least;
    high = greatest;
    binary = zeroOrOne;
  }

  private static void checkExposure(int[] groups, double[] events, double[] time) {
    for (int i = 0; i < groups.length; i++) {
      DesignException.throwIf(
          groups[i] >= 0 && (time[i] < 0 || events[i] < 0 || (time[i] == 0 && events[i] > 0)),
          Problem.INVALID_EXPOSURE);
    }
  }

  private static void checkTrials(int[] groups, double[] successes, double[] trials) {
    for (int i = 0; i < groups.length; i++) {
      boolean broken = successes[i] % 1 > 0 || trials[i] % 1 > 0;
      DesignException.throwIf(
          groups[i] >= 0
              && (broken || successes[i] < 0 || trials[i] < 0 || successes[i] > trials[i]),
          Problem.INVALID_COUNTS);
    }
  }

  Counts counts() {
    for (int fate = 0; fate < persons.length; fate++) {
      persons[fate] = persons[fate].length == 0 ? NONE : sized(persons[fate]);
    }
    return new Counts(
        persons,
        weights,
        events,
        exposures,
        layout.trials() >= 0 ? new Counts.Range(0, 1, true) : new Counts.Range(low, high, binary));
  }
}
