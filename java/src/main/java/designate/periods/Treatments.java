package designate.periods;

import designate.moments.Clusters;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * The treatment terms of a regression over time. Each is the indicator of some treated units.
 *
 * @param ofUnit each unit's term, or -1 for a control
 * @param count the number of terms
 */
record Treatments(int[] ofUnit, int count) {
  static final Treatments NONE = new Treatments(new int[0], 0);

  /** Returns one term for all the treated units. */
  static Treatments of(int[] conditions) {
    return new Treatments(Arrays.stream(conditions).map(condition -> condition - 1).toArray(), 1);
  }

  /** Returns 1 for the units of some terms, and 0 for the others. */
  double[] indicator(IntPredicate terms) {
    double[] column = new double[ofUnit.length];
    for (int unit = 0; unit < column.length; unit++) {
      column[unit] = ofUnit[unit] >= 0 && terms.test(ofUnit[unit]) ? 1 : 0;
    }
    return column;
  }

  /** Returns the sum of a value over each term's units. */
  double[] totals(double[] values) {
    double[] totals = new double[count];
    for (int unit = 0; unit < ofUnit.length; unit++) {
      if (ofUnit[unit] >= 0) {
        totals[ofUnit[unit]] += values[unit];
      }
    }
    return totals;
  }

  /** Returns each stratum's term, if there are several and each has a period to itself. */
  Optional<int[]> byStratum(Panel panel) {
    Map<Integer, Integer> ofPeriod = new HashMap<>();
    int[] periods = new int[count];
    Arrays.fill(periods, -1);
    for (int unit = 0; count > 1 && unit < ofUnit.length; unit++) {
      int term = ofUnit[unit];
      if (term >= 0 && periods[term] != panel.period(unit)) {
        if (periods[term] >= 0 || ofPeriod.put(panel.period(unit), term) != null) {
          return Optional.empty();
        }
        periods[term] = panel.period(unit);
      }
    }
    Clusters strata = panel.strata();
    return ofPeriod.isEmpty()
        ? Optional.empty()
        : Optional.of(
            IntStream.range(0, strata.blocks())
                .map(stratum -> ofPeriod.getOrDefault(panel.period(strata.start(stratum)), 0))
                .toArray());
  }
}
