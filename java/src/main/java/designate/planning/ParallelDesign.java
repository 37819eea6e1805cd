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
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;

/**
 * The power of the default analysis in a trial without periods. Its model, its standard error and
 * its df change with the sizes and the covariates that the trial happens to get, so the power is
 * averaged over a fixed sample of trials.
 *
 * @param values what is assumed of the clusters
 * @param clusters their number
 * @param blocks the number of blocks
 * @param treatedShare the share of clusters treated
 * @param alpha the test's level
 */
record ParallelDesign(
    PlanningValues values, int clusters, int blocks, double treatedShare, double alpha) {
  // The sample has about this many clusters in all. A large trial is scaled up from a smaller one.
  private static final int SAMPLED = 100_000;
  private static final int MOST_TRIALS = 2500;
  private static final int MOST_CLUSTERS = 400;
  private static final int SLICES = 100;

  // A table or a curve asks about one design many times in a row.
  private static final int REMEMBERED = 1000;
  private static final Map<ParallelDesign, PlannedPower> KNOWN = new ConcurrentHashMap<>();

  // A test that rejects on one side where the effect and a normal error exceed a bar.
  private record Side(double bar, double variance) {
    double rejects(double effect) {
      return Distributions.lowerNormal((effect - bar) / Math.sqrt(variance));
    }
  }

  /** Returns the power against effects in standard deviations within blocks. */
  PlannedPower power() {
    double smallerArm = Math.min(treatedShare, 1 - treatedShare) * clusters / blocks;
    boolean small = smallerArm < 2 - 1e-9;
    DesignException.throwIf(small && blocks == 1, Problem.NO_DF);
    if (values.sizeVariation() == 0
        && values.covariates() == 0
        && clusters % blocks == 0
        && Shares.isWhole(smallerArm)
        && (small || treatedShare == 0.5)) {
      // The estimated variance is then a chi-squared, and the t test is exact.
      double df = small ? blocks - 1 : clusters - 2.0 * blocks;
      Power test = new Power(values.standardError(clusters, treatedShare, 0), df, alpha);
      return new PlannedPower(test, test::at, small ? 1 : 0);
    }
    if (KNOWN.size() > REMEMBERED) {
      KNOWN.clear();
    }
    return KNOWN.computeIfAbsent(this, ParallelDesign::sampledPower);
  }

  private PlannedPower sampledPower() {
    int[] perBlock = sampledBlocks();
    double growth = (double) clusters / Arrays.stream(perBlock).sum();
    List<SampledTrial> trials = trials(perBlock, growth);
    double hajek = mean(trials, trial -> trial.hajek() ? 1 : 0);
    double df = growth * mean(trials, trial -> trial.reported().df());
    List<Side> sides = merged(sides(trials, growth));
    return new PlannedPower(
        new Power(values.standardError(clusters, treatedShare, hajek), df, alpha),
        effect -> mean(sides, side -> side.rejects(effect) + side.rejects(-effect)),
        hajek);
  }

  // The trial's blocks; or, if it is large, fewer of them, or smaller ones that split whole.
  private int[] sampledBlocks() {
    int split = Shares.wholeSplit(treatedShare).orElse(1);
    int most = Math.max(MOST_CLUSTERS, (int) (40 / Math.min(treatedShare, 1 - treatedShare)));
    int kept = (int) Math.min(blocks, Math.max(2, (long) most * blocks / clusters));
    int largest = split * (most / kept / split + 1);
    boolean shrunk = kept <= 2 && clusters / blocks > largest;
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
    RandomGenerator random = new MersenneTwister(1);
    List<SampledTrial> trials = new ArrayList<>();
    for (int tried = 1; trials.size() < count; tried++) {
      try {
        trials.add(
            SampledTrial.draw(values, covariates, perBlock, treatedShare, riskFactor, random));
      } catch (DesignException undefined) {
        // Covariates may fit one trial exactly by chance. If they do so often, there is no test.
        DesignException.throwIf(tried > 2 * trials.size() + 5, Problem.NO_DF);
      }
    }
    return trials;
  }

  private List<Side> sides(List<SampledTrial> trials, double growth) {
    // Giving the drawn errors their known variance removes most of the sample's noise.
    double drawn = mean(trials, trial -> trial.rest() * trial.rest() / trial.variance());
    double known = mean(trials, trial -> trial.restVariance() / trial.variance());
    double scale = drawn > 0 ? Math.sqrt(known / drawn / growth) : 0;
    double usual = mean(trials, trial -> Math.pow(trial.reported().standardError(), 2));
    Map<Long, Double> criticals = new HashMap<>();
    List<Side> sides = new ArrayList<>();
    for (SampledTrial trial : trials) {
      double critical =
          criticals.computeIfAbsent(
              Math.round(200 * Math.log(growth * trial.reported().df())),
              step -> Distributions.criticalT(alpha, Math.exp(step / 200.0)));
      // A larger trial's estimated variance strays less from its mean.
      double own = Math.pow(trial.reported().standardError(), 2);
      double reported = own + (usual - own) * (1 - 1 / Math.sqrt(growth));
      double margin = critical * Math.sqrt(reported / growth);
      sides.add(new Side(margin + scale * trial.rest(), trial.leastVariance() / growth));
      sides.add(new Side(margin - scale * trial.rest(), trial.leastVariance() / growth));
    }
    return sides;
  }

  // Sides with much the same bar are merged, which makes a power quick to work out.
  private static List<Side> merged(List<Side> sides) {
    List<Side> sorted = sides.stream().sorted(Comparator.comparingDouble(Side::bar)).toList();
    List<Side> merged = new ArrayList<>();
    for (int s = 0; s < SLICES; s++) {
      List<Side> own = sorted.subList(s * sorted.size() / SLICES, (s + 1) * sorted.size() / SLICES);
      merged.add(new Side(mean(own, Side::bar), mean(own, Side::variance)));
    }
    return merged;
  }

  private static <T> double mean(List<T> items, ToDoubleFunction<T> value) {
    return items.stream().mapToDouble(value).average().orElseThrow();
  }
}
