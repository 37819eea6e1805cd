package designate.planning;

import designate.inference.Power;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Distributions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The power of the analysis of a trial without periods. Its model, its standard error and its df
 * change with the sizes and the covariates that the trial happens to get, so the power is averaged
 * over a fixed sample of trials.
 *
 * @param values what is assumed of the clusters
 * @param clusters their number
 * @param blocks the number of blocks
 * @param treatedShare the share of clusters treated
 * @param alpha the test's level
 * @param effectSpread the standard deviation of the blocks' effects, over the outcome's, if the
 *     test is for a population of blocks; empty for the default test
 */
record ParallelDesign(
    PlanningValues values,
    int clusters,
    int blocks,
    double treatedShare,
    double alpha,
    OptionalDouble effectSpread) {
  // The sample has about this many clusters in all. A large trial is scaled up from a smaller one.
  private static final int SAMPLED = 100_000;
  private static final int MOST_TRIALS = 2500;
  private static final int MOST_CLUSTERS = 400;
  private static final int SLICES = 100;
  private static final int CENTRES = 5;

  // A test between blocks gains no df from their size, so it is the blocks that are sampled.
  private static final int BLOCKS_KEPT = 30;
  private static final int CLUSTERS_KEPT = 20;

  // A table or a curve asks about one design many times in a row.
  private static final int REMEMBERED = 1000;
  private static final Map<ParallelDesign, PlannedPower> KNOWN = new ConcurrentHashMap<>();

  // A test that rejects on one side where the effect and a normal error exceed a bar.
  private record Side(double bar, double variance) {
    double rejects(double effect) {
      return Distributions.lowerNormal((effect - bar) / Math.sqrt(variance));
    }
  }

  // An interval whose centre is off by an amount, up or down, and by a normal error.
  private record Interval(double halfWidth, double offset, double variance) {
    double liesBetween(double below, double above) {
      return (inside(below + offset, above - offset) + inside(below - offset, above + offset)) / 2;
    }

    private double inside(double below, double above) {
      Side side = new Side(halfWidth, variance);
      return Math.max(0, side.rejects(below) + side.rejects(above) - 1);
    }

    Stream<Side> sides() {
      return Stream.of(
          new Side(halfWidth + offset, variance), new Side(halfWidth - offset, variance));
    }
  }

  /** Returns the power against effects in standard deviations within blocks. */
  PlannedPower power() {
    boolean byBlock = effectSpread.isPresent();
    DesignException.throwIf(byBlock && blocks < 3, Problem.TOO_FEW_BLOCKS);
    double smallerArm = Math.min(treatedShare, 1 - treatedShare) * clusters / blocks;
    boolean small = smallerArm < 2 - 1e-9;
    DesignException.throwIf(small && blocks == 1, Problem.NO_DF);
    if (values.sizeVariation() == 0
        && values.covariates() == 0
        && clusters % blocks == 0
        && Shares.isWhole(smallerArm)
        && (small || byBlock || treatedShare == 0.5)) {
      // The estimated variance is then a chi-squared, and the t test is exact.
      double df = small || byBlock ? blocks - 1 : clusters - 2.0 * blocks;
      Power test = new Power(standardError(0), df, alpha);
      return new PlannedPower(test, test::at, test::between, small ? 1 : 0);
    }
    if (KNOWN.size() > REMEMBERED) {
      KNOWN.clear();
    }
    return KNOWN.computeIfAbsent(this, ParallelDesign::sampledPower);
  }

  private double standardError(double hajek) {
    return Math.hypot(
        values.standardError(clusters, treatedShare, hajek),
        effectSpread.orElse(0)
            * Math.sqrt(values.effectsShare(clusters, blocks, treatedShare, hajek)));
  }

  private PlannedPower sampledPower() {
    int[] perBlock = sampledBlocks();
    double growth = (double) clusters / Arrays.stream(perBlock).sum();
    double dfGrowth = effectSpread.isPresent() ? (blocks - 1.0) / (perBlock.length - 1) : growth;
    List<SampledTrial> trials = trials(perBlock, growth);
    double hajek = mean(trials, trial -> trial.hajek() ? 1 : 0);
    double df = dfGrowth * mean(trials, trial -> trial.reported().df());
    List<Interval> all = intervals(trials, growth, dfGrowth);
    List<Side> sides = merged(all.stream().flatMap(Interval::sides).toList());
    List<Interval> intervals = mergedIntervals(all);
    return new PlannedPower(
        new Power(standardError(hajek), df, alpha),
        effect -> mean(sides, side -> side.rejects(effect) + side.rejects(-effect)),
        (below, above) ->
            Double.isFinite(below + above)
                ? mean(intervals, interval -> interval.liesBetween(below, above))
                : mean(sides, side -> side.rejects(Math.min(below, above))),
        hajek);
  }

  // The trial's blocks; or, if it is large, fewer of them, or smaller ones that split whole.
  private int[] sampledBlocks() {
    int split = Shares.wholeSplit(treatedShare).orElse(1);
    double smallerShare = Math.min(treatedShare, 1 - treatedShare);
    int most = Math.max(MOST_CLUSTERS, (int) (40 / smallerShare));
    boolean byBlock = effectSpread.isPresent();
    int kept =
        (int)
            Math.min(blocks, Math.max(byBlock ? BLOCKS_KEPT : 2, (long) most * blocks / clusters));
    int each = byBlock ? Math.max(CLUSTERS_KEPT, (int) (5 / smallerShare)) : most / kept;
    int largest = split * (each / split + 1);
    boolean shrunk = (byBlock || kept <= 2) && clusters / blocks > largest;
    return IntStream.range(0, kept)
        .map(b -> (int) ((b + 1L) * clusters / blocks - (long) b * clusters / blocks))
        .map(count -> shrunk ? largest : count)
        .toArray();
  }

  private List<SampledTrial> trials(int[] perBlock, double growth) {
    int covariates = (int) Math.round(values.covariates() / growth);
    // The risk of bias grows with the root of the number of blocks over their size.
    double riskFactor = blocks / (perBlock.length * Math.sqrt(growth));
    double cost = clusters / growth * (1 + covariates * covariates / 400.0);
    int count = (int) Math.max(50, Math.min(MOST_TRIALS, SAMPLED / cost));
    // Smaller blocks are noisier, so their effects must differ by more to keep the same share.
    OptionalDouble spread =
        effectSpread.stream()
            .map(sd -> sd * Math.sqrt(growth * perBlock.length / blocks))
            .findAny();
    RandomGenerator random = new MersenneTwister(1);
    List<SampledTrial> trials = new ArrayList<>();
    for (int tried = 1; trials.size() < count; tried++) {
      try {
        trials.add(
            SampledTrial.draw(
                values, covariates, perBlock, treatedShare, riskFactor, spread, random));
      } catch (DesignException undefined) {
        // Covariates may fit one trial exactly by chance. If they do so often, there is no test.
        DesignException.throwIf(tried > 2 * trials.size() + 5, Problem.NO_DF);
      }
    }
    return trials;
  }

  private List<Interval> intervals(List<SampledTrial> trials, double growth, double dfGrowth) {
    // Giving the drawn errors their known variance removes most of the sample's noise.
    double drawn = mean(trials, trial -> trial.rest() * trial.rest() / trial.variance());
    double known = mean(trials, trial -> trial.restVariance() / trial.variance());
    double scale = drawn > 0 ? Math.sqrt(known / drawn / growth) : 0;
    double usual = mean(trials, trial -> Math.pow(trial.reported().standardError(), 2));
    Map<Long, Double> criticals = new HashMap<>();
    List<Interval> intervals = new ArrayList<>();
    for (SampledTrial trial : trials) {
      double critical =
          criticals.computeIfAbsent(
              Math.round(200 * Math.log(dfGrowth * trial.reported().df())),
              step -> Distributions.criticalT(alpha, Math.exp(step / 200.0)));
      // A larger trial's estimated variance strays less from its mean.
      double own = Math.pow(trial.reported().standardError(), 2);
      double reported = own + (usual - own) * (1 - 1 / Math.sqrt(dfGrowth));
      intervals.add(
          new Interval(
              critical * Math.sqrt(reported / growth),
              Math.abs(scale * trial.rest()),
              trial.leastVariance() / growth));
    }
    return intervals;
  }

  // Sides with much the same bar are merged, which makes a power quick to work out.
  private static List<Side> merged(List<Side> sides) {
    return slices(sides, Side::bar, SLICES)
        .map(own -> new Side(mean(own, Side::bar), mean(own, Side::variance)))
        .toList();
  }

  // Two margins need both ends of each interval, so these are merged by width and then by offset.
  private static List<Interval> mergedIntervals(List<Interval> intervals) {
    return slices(
            intervals, Interval::halfWidth, Math.min(SLICES / CENTRES, intervals.size() / CENTRES))
        .flatMap(alike -> slices(alike, Interval::offset, CENTRES))
        .map(
            own ->
                new Interval(
                    mean(own, Interval::halfWidth),
                    Math.sqrt(mean(own, interval -> Math.pow(interval.offset(), 2))),
                    mean(own, Interval::variance)))
        .toList();
  }

  private static <T> Stream<List<T>> slices(List<T> items, ToDoubleFunction<T> key, int count) {
    List<T> sorted = items.stream().sorted(Comparator.comparingDouble(key)).toList();
    return IntStream.range(0, count)
        .mapToObj(s -> sorted.subList(s * sorted.size() / count, (s + 1) * sorted.size() / count));
  }

  private static <T> double mean(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).average().orElseThrow();
  }
}
