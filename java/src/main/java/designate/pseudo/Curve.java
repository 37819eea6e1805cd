package designate.pseudo;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * An arm's {@link EventCurve}, for plots and tables. For an ordered outcome it is the share above
 * each value. A long one is thinned, and is exact at the points that it keeps.
 *
 * @param times the times or values, ascending
 * @param survival the share still free of the event after each
 * @param atRisk the persons whose time is at least that
 * @param quartiles the three quartiles of the whole curve, or NaN where it does not fall so far
 */
public record Curve(double[] times, double[] survival, double[] atRisk, double[] quartiles) {
  private static final int MOST_UNTHINNED = 1000;
  private static final int STEPS_WHEN_THINNED = 500;
  private static final double ROUNDING = 1e-12;

  static Curve of(OrderedRows arm, EventCurve curve, boolean timed) {
    Levels levels = arm.levels();
    int[] persons = arm.personsAtRisk();
    int[] held =
        IntStream.range(0, levels.count()).filter(k -> persons[k] > persons[k + 1]).toArray();
    int step = held.length <= MOST_UNTHINNED ? 1 : held.length / STEPS_WHEN_THINNED;
    double[] own =
        IntStream.range(0, held.length)
            .filter(i -> i % step == 0 || i == held.length - 1)
            .mapToDouble(i -> levels.values()[held[i]])
            .toArray();
    double[] times =
        step == 1 || !timed
            ? own
            : DoubleStream.concat(Arrays.stream(own), roundTimes(own[own.length - 1]))
                .sorted()
                .distinct()
                .toArray();
    double[] survival = new double[times.length];
    double[] atRisk = new double[times.length];
    for (int i = 0; i < times.length; i++) {
      int found = Arrays.binarySearch(levels.values(), times[i]);
      survival[i] = found >= 0 ? curve.after(found) : curve.at(times[i]);
      atRisk[i] = persons[found >= 0 ? found : levels.before(times[i])];
    }
    return new Curve(
        times,
        survival,
        atRisk,
        DoubleStream.of(0.75, 0.5, 0.25).map(s -> timeOf(s, curve, levels, held)).toArray());
  }

  // From 100 to 1,000 multiples of a power of ten, so that an axis's ticks have exact counts.
  private static DoubleStream roundTimes(double last) {
    double power = Math.floor(Math.log10(last)) - 2;
    double unit = Math.pow(10, Math.abs(power));
    return IntStream.rangeClosed(0, 1000)
        .mapToDouble(i -> power < 0 ? i / unit : i * unit)
        .filter(time -> time < last);
  }

  // Where the curve is flat at the very share, this is the middle of that stretch.
  private static double timeOf(double share, EventCurve curve, Levels levels, int[] held) {
    double reached = Double.NaN;
    for (int k : held) {
      if (Double.isNaN(reached) && curve.after(k) <= share + ROUNDING) {
        reached = levels.values()[k];
      }
      if (curve.after(k) < share - ROUNDING) {
        return (reached + levels.values()[k]) / 2;
      }
    }
    return (reached + levels.values()[held[held.length - 1]]) / 2;
  }
}
