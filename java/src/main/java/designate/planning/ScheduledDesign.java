package designate.planning;

import designate.inference.Options;
import designate.inference.Power;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Distributions;
import designate.periods.PeriodCovariance;
import designate.periods.Persistence;
import designate.periods.PlannedAnalysis;
import designate.periods.Schedule;
import designate.randomization.Allocation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * The power of the calibrated test in a trial that follows a schedule. Unequal sizes, leftover
 * clusters and the baseline means change the analysis from trial to trial, so the power is averaged
 * over a fixed sample of such trials. No outcomes are simulated.
 */
public final class ScheduledDesign {
  // The sample has about this many units in all. A larger trial is scaled up from one of this size.
  private static final int UNITS = 12_000;
  private static final int MOST_TRIALS = 400;
  private static final int SLICES = 12;

  private final Schedule schedule;
  private final Persistence persistence;
  private final Options options;
  private final Map<Case, Result> known = new ConcurrentHashMap<>();

  private record Case(PlanningValues values, int clusters, int blocks, double alpha) {}

  /**
   * A planned test.
   *
   * @param power its power against effects in standard deviations
   * @param treatedShare the share treated in a parallel trial whose arms would weigh as these do in
   *     the variance
   */
  record Result(PlannedPower power, double treatedShare) {}

  // One trial's test rejects beyond a bar, times the root of a chi-squared over its df.
  private record Test(double variance, double bar, double df) {}

  /** Prepares to plan a schedule that will be analysed with some options. */
  public ScheduledDesign(Schedule schedule, Persistence persistence, Options options) {
    this.schedule = schedule;
    this.persistence = persistence;
    this.options = options;
  }

  /** Returns the mean number of periods in which a cluster is observed. */
  double observedPeriods() {
    return Arrays.stream(schedule.conditions())
            .flatMapToInt(Arrays::stream)
            .filter(c -> c >= 0)
            .count()
        / (double) schedule.sequences();
  }

  /** Returns whether a cluster's mean is the same in every period, but for the effect. */
  boolean leavesNoChange(double icc) {
    return schedule.periods() > 1
        && (icc == 0 || persistence.ofClusters() == 1)
        && (icc == 1 || persistence.ofPersons() == 1);
  }

  /** Returns whether the same persons are observed in every period. */
  boolean isCohort() {
    return persistence.ofPersons() > 0;
  }

  /** Returns whether the analysis adjusts for the clusters' baseline means. */
  boolean hasBaseline() {
    int[] oneEach = new int[schedule.sequences()];
    Arrays.fill(oneEach, 1);
    return PlannedAnalysis.hasBaseline(schedule.timeline(new int[][] {oneEach}), options);
  }

  Result plan(PlanningValues values, int clusters, int blocks, double alpha) {
    return known.computeIfAbsent(new Case(values, clusters, blocks, alpha), this::plan);
  }

  private Result plan(Case asked) {
    int[] perBlock = modelBlocks(asked.clusters(), asked.blocks());
    double growth = (double) asked.clusters() / Arrays.stream(perBlock).sum();
    // As in a parallel trial, a covariate takes a cluster's share of the df.
    double left =
        1 - asked.values().covariates() / Math.max(1.0, asked.clusters() - 2.0 * asked.blocks());
    DesignException.throwIf(left <= 0, Problem.NO_DF);
    List<PlannedAnalysis> trials = trials(asked.values(), perBlock);
    double variance = mean(trials, PlannedAnalysis::variance);
    List<Test> tests = new ArrayList<>();
    for (PlannedAnalysis trial : trials) {
      double critical =
          Distributions.criticalT(asked.alpha(), Math.max(1, trial.df() * growth * left));
      tests.add(
          new Test(
              trial.givenBaseline() / growth,
              critical * Math.sqrt(trial.expectedVariance() / growth),
              Math.max(1, trial.trueDf() * growth * left)));
    }
    double df = Math.max(1, mean(trials, PlannedAnalysis::df) * growth * left);
    return new Result(
        new PlannedPower(new Power(Math.sqrt(variance / growth), df, asked.alpha()), slices(tests)),
        mean(trials, PlannedAnalysis::controlShare));
  }

  private static <T> double mean(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).average().orElseThrow();
  }

  // The trial's blocks; or, if it is large, fewer of them, or one smaller one.
  private int[] modelBlocks(int clusters, int blocks) {
    int sequences = schedule.sequences();
    int most = sequences * Math.max(2, UNITS / schedule.periods() / sequences);
    if (clusters / blocks > most) {
      return new int[] {most};
    }
    int kept = (int) Math.max(1, Math.min(blocks, (long) most * blocks / clusters));
    return IntStream.range(0, kept)
        .map(b -> (int) ((b + 1L) * clusters / blocks - (long) b * clusters / blocks))
        .toArray();
  }

  private List<PlannedAnalysis> trials(PlanningValues values, int[] perBlock) {
    RandomGenerator random = new MersenneTwister(1);
    int clusters = Arrays.stream(perBlock).sum();
    boolean vary =
        values.sizeVariation() > 0
            || !Shares.splitWhole(
                Arrays.stream(perBlock).asDoubleStream().toArray(), schedule.shares())
            || hasBaseline();
    int count =
        vary ? Math.max(1, Math.min(MOST_TRIALS, UNITS / clusters / schedule.periods())) : 1;
    double[] sizes = sizes(values, count * clusters, random);
    PeriodCovariance adjusted =
        covariance(values, 1 - values.betweenExplained(), 1 - values.withinExplained());
    PeriodCovariance plain = covariance(values, 1, 1);
    List<PlannedAnalysis> trials = new ArrayList<>();
    for (int k = 0; k < count; k++) {
      trials.add(
          PlannedAnalysis.of(
              schedule.timeline(Allocation.draw(perBlock, schedule.shares(), random).counts()),
              Arrays.copyOfRange(sizes, k * clusters, (k + 1) * clusters),
              adjusted,
              plain,
              options,
              random));
    }
    return trials;
  }

  private PeriodCovariance covariance(PlanningValues values, double between, double within) {
    return new PeriodCovariance(
        values.icc() * between, (1 - values.icc()) * within, persistence, schedule.periods());
  }

  // Evenly spaced quantiles of a lognormal distribution, in random order.
  private static double[] sizes(PlanningValues values, int count, RandomGenerator random) {
    double spread = Math.sqrt(Math.log1p(values.sizeVariation() * values.sizeVariation()));
    double[] relative = new double[count];
    Arrays.setAll(
        relative, i -> Math.exp(spread * Distributions.normalQuantile((i + 0.5) / count)));
    double unit = values.size() / StatUtils.mean(relative);
    int[] order = MathArrays.natural(count);
    MathArrays.shuffle(order, random);
    return Arrays.stream(order).mapToDouble(i -> Math.max(1, unit * relative[i])).toArray();
  }

  // Trials that need much the same effect are merged, since each power is an integral.
  private static List<Power> slices(List<Test> tests) {
    List<Test> sorted =
        tests.stream()
            .sorted(Comparator.comparingDouble(test -> test.bar() + Math.sqrt(test.variance())))
            .toList();
    int count = Math.min(SLICES, sorted.size());
    List<Power> slices = new ArrayList<>();
    for (int s = 0; s < count; s++) {
      List<Test> slice = sorted.subList(s * sorted.size() / count, (s + 1) * sorted.size() / count);
      double error = Math.sqrt(mean(slice, Test::variance));
      double df = 1 / mean(slice, test -> 1 / test.df());
      double level = Distributions.twoSidedT(mean(slice, Test::bar) / error, df);
      slices.add(new Power(error, df, Math.max(Double.MIN_NORMAL, level)));
    }
    return slices;
  }
}
