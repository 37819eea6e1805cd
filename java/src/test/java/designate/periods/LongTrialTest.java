package designate.periods;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Effect;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.numeric.Vectors;
import designate.parallel.Progress;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each algorithm that the size of a trial can choose, against a dense regression. */
class LongTrialTest {
  // Many clusters take a series and summed products, and few take eigenvalues and single pairs.
  static Stream<Wedge> wedges() {
    return Stream.of(
        Wedge.even(1, 70, 4), Wedge.even(2, 52, 4), Wedge.even(8, 6, 4), Wedge.even(1, 12, 13));
  }

  private static Options options(Model model) {
    return Options.defaults().with(model).with(Level.CLUSTER).withoutBaseline();
  }

  private static DenseFit average(Wedge wedge, boolean allPeriods, double lambda) {
    return new DenseFit(wedge, allPeriods, lambda, List.of(u -> wedge.treated[u]));
  }

  @ParameterizedTest
  @MethodSource("wedges")
  void theAverageEffectWithinPeriods(Wedge wedge) {
    assertClose(
        average(wedge, false, 0).estimate(1), wedge.analyse(options(Model.RESTRICTED)).estimate());
  }

  @ParameterizedTest
  @MethodSource("wedges")
  void theMixedModel(Wedge wedge) {
    PeriodEffect effect = wedge.analyse(options(Model.MIXED));
    DenseFit dense = average(wedge, true, effect.varianceRatio());
    assertClose(dense.estimate(1), effect.estimate());
    for (double factor : new double[] {0.999, 1.001}) {
      assertTrue(
          dense.deviance() < average(wedge, true, factor * effect.varianceRatio()).deviance());
    }
  }

  @ParameterizedTest
  @MethodSource("wedges")
  void effectsByPeriod(Wedge wedge) {
    Options options = options(Model.RESTRICTED);
    EffectsOverTime effects =
        EffectsOverTime.byPeriod(wedge.analyse(options).panel(), options).complete(2);
    assertArrayEquals(IntStream.range(1, wedge.periods - 1).toArray(), effects.levels());
    assertAgree(wedge, effects, wedge::period);
  }

  @ParameterizedTest
  @MethodSource("wedges")
  void effectsByDuration(Wedge wedge) {
    int[] counted = new int[Vectors.countOf(wedge.cluster)];
    int[] durations = new int[wedge.cluster.length];
    for (int u = 0; u < durations.length; u++) {
      counted[wedge.cluster[u]] += wedge.treated[u];
      durations[u] = counted[wedge.cluster[u]];
    }
    for (Model model : List.of(Model.RESTRICTED, Model.MIXED)) {
      Options options = options(model);
      Durations own = Durations.ofPositions(wedge.timeline(wedge.treated));
      EffectsOverTime effects =
          EffectsOverTime.byDuration(wedge.analyse(options).panel(), options, own).complete(2);
      assertEquals(wedge.periods - (model == Model.MIXED ? 1 : 2), effects.levels().length);
      assertAgree(wedge, effects, u -> durations[u]);
    }
  }

  private static void assertAgree(Wedge wedge, EffectsOverTime effects, IntUnaryOperator level) {
    int count = effects.levels().length;
    DenseFit dense =
        new DenseFit(
            wedge,
            effects.model() == Model.MIXED,
            effects.effects().get(0).varianceRatio(),
            Arrays.stream(effects.levels())
                .<IntToDoubleFunction>mapToObj(
                    k -> u -> level.applyAsInt(u) == k ? wedge.treated[u] : 0)
                .toList());
    double[][] scores = new double[count + 1][];
    for (int k = 0; k <= count; k++) {
      int own = k;
      double[] loadings = new double[count];
      Arrays.setAll(loadings, c -> own == count ? 1.0 / count : c == own ? 1 : 0);
      // The scores are compared before any allowance for units that are fitted exactly.
      PeriodEffect effect = effects.effects().get(k);
      assertClose(
          dense.estimate(loadings),
          new Estimate(
              effect.estimate().value(),
              Math.sqrt(effect.variance().value()),
              effect.variance().df()));
      scores[k] = dense.scores(loadings);
    }
    assertClose(
        Vectors.dot(scores[count / 2], scores[count / 2 - 1]),
        Effect.jointly(effects.effects()).covariance()[count / 2][count / 2 - 1]);
  }

  @Test
  void everyModelEndsOnceItIsStopped() {
    Progress progress = new Progress();
    progress.stop();
    for (Model model : List.of(Model.INTERACTED, Model.RESTRICTED, Model.MIXED)) {
      assertThrows(
          CancellationException.class,
          () -> progress.follow(() -> Wedge.even(1, 9, 4).analyse(options(model))));
    }
  }
}
