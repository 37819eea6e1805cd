package designate.periods;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Options;
import designate.randomization.NullDistribution;
import designate.trial.Trial;
import designate.trial.TrialOverTime;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

/** Trials over time, against CR2 on the regression of unit means with every matrix written out. */
class PeriodAnalysisTest {
  private static final Wedge WEDGE =
      new Wedge(new int[][] {{1, 1, 1, 2, 2, 3, 3}, {1, 1, 2, 3, 3, 3}}, 4, 1);

  private static final Durations DURATIONS = Durations.ofPositions(WEDGE.timeline(WEDGE.treated));

  private static Options options(Model model, boolean baseline) {
    Options options = Options.defaults().with(model).with(Level.CLUSTER);
    return baseline ? options : options.withoutBaseline();
  }

  private static final IntToDoubleFunction TREATED = u -> WEDGE.treated[u];

  @Test
  void theRestrictedModelAdjustsForTheBaseline() {
    double[] baseline = new double[13];
    IntStream.range(0, WEDGE.outcome.length)
        .filter(u -> WEDGE.stratum[u] % 4 == 0)
        .forEach(u -> baseline[WEDGE.cluster[u]] = WEDGE.outcome[u]);
    assertClose(
        new DenseFit(WEDGE, false, 0, List.of(TREATED, u -> baseline[WEDGE.cluster[u]]))
            .estimate(1),
        WEDGE.analyse(options(Model.RESTRICTED, true)).estimate());
  }

  @Test
  void theInteractedModelPoolsStrataByWeight() {
    int[] strata = {1, 2, 5, 6};
    double[] shares = new double[4];
    Arrays.setAll(
        shares,
        k -> StatUtils.sum(WEDGE.column(u -> WEDGE.stratum[u] == strata[k] ? WEDGE.weight[u] : 0)));
    DenseFit dense =
        new DenseFit(
            WEDGE,
            false,
            0,
            Arrays.stream(strata)
                .<IntToDoubleFunction>mapToObj(
                    s -> u -> WEDGE.stratum[u] == s ? WEDGE.treated[u] : 0)
                .toList());
    PeriodEffect analysis = WEDGE.analyse(options(Model.INTERACTED, false));
    double total = StatUtils.sum(shares);
    assertClose(
        dense.estimate(Arrays.stream(shares).map(share -> share / total).toArray()),
        analysis.estimate());
    double second = shares[1] + shares[3];
    assertClose(
        dense.estimate(0, shares[1] / second, 0, shares[3] / second),
        EffectsOverTime.byPeriod(analysis.panel(), analysis.options())
            .complete(1)
            .effects()
            .get(1)
            .estimate());
  }

  @Test
  void theMixedModelMinimizesTheRemlDeviance() {
    PeriodEffect analysis = WEDGE.analyse(options(Model.MIXED, true));
    double lambda = analysis.varianceRatio();
    DenseFit dense = new DenseFit(WEDGE, true, lambda, List.of(TREATED));
    assertClose(dense.estimate(1), analysis.estimate());
    for (double factor : new double[] {0.999, 1.001}) {
      assertTrue(
          dense.deviance()
              < new DenseFit(WEDGE, true, factor * lambda, List.of(TREATED)).deviance());
    }
    assertClose(1, StatUtils.sum(analysis.durationWeights(DURATIONS)));
  }

  @Test
  void durationsHaveAnIndicatorEach() {
    int[] durations = DURATIONS.ofUnit();
    DenseFit dense =
        new DenseFit(
            WEDGE,
            false,
            0,
            List.of(u -> durations[u] == 1 ? 1 : 0, u -> durations[u] == 2 ? 1 : 0));
    PeriodEffect average = WEDGE.analyse(options(Model.INTERACTED, false));
    EffectsOverTime effects =
        EffectsOverTime.byDuration(average.panel(), average.options(), DURATIONS).complete(1);
    assertArrayEquals(new int[] {1, 2}, effects.levels());
    assertClose(dense.estimate(0, 1), effects.effects().get(1).estimate());
    assertClose(dense.estimate(0.5, 0.5), effects.effects().get(2).estimate());
  }

  @Test
  void clustersWithGapsJoinTheirSequence() {
    Sequences sequences = Sequences.of(WEDGE.timeline(WEDGE.treated));
    assertEquals(Sequences.Layout.STEPPED_WEDGE, sequences.layout());
    assertArrayEquals(
        new int[][] {{0, 1, 1, 1}, {0, 0, 1, 1}, {0, 0, 0, 1}}, sequences.conditions());
    assertArrayEquals(new int[] {0, 0, 0, 1}, Arrays.copyOf(sequences.ofCluster(), 4));
    assertEquals(1, sequences.ambiguous());
  }

  @Test
  void theRandomizationTestRefitsEverySequenceAssignment() {
    Wedge small = new Wedge(new int[][] {{1, 1, 2, 2, 3, 3}}, -1, 2);
    Options options = options(Model.RESTRICTED, true);
    PeriodEffect analysis = small.analyse(options);
    double observed = Math.abs(analysis.estimate().statistic());
    int assignments = 0;
    int extreme = 0;
    for (int code = 0; code < 729; code++) {
      int digits = code;
      int[] starts = IntStream.range(0, 6).map(j -> digits / (int) Math.pow(3, j) % 3).toArray();
      if (Arrays.equals(Arrays.stream(starts).sorted().toArray(), new int[] {0, 0, 1, 1, 2, 2})) {
        int[] conditions = new int[small.cluster.length];
        Arrays.setAll(conditions, u -> small.stratum[u] > starts[small.cluster[u]] ? 1 : 0);
        double statistic = small.analyse(options, conditions).estimate().statistic();
        assignments++;
        extreme += Math.abs(statistic) > observed - 1e-9 ? 1 : 0;
      }
    }
    NullDistribution distribution =
        new TrialOverTime(analysis.panel().timeline(), options)
            .test(List.of(analysis.comparison()), 0, new Trial.Drawn(100, 1, false))
            .complete(1)
            .get(0);
    assertEquals(assignments, distribution.statistics(0).length);
    assertClose((double) extreme / assignments, distribution.probability(0));
  }
}
