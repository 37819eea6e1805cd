package designate.variance;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.SimulatedTrial;
import designate.estimate.AdjustedMeans;
import designate.inference.Options;
import designate.linearization.Linearization;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ManyBlocksTest {
  private static final int BLOCKS = 30;

  @Test
  void blocksTakenTogetherHaveTheVariancesThatEachHasAlone() {
    int[][] layout =
        IntStream.range(0, BLOCKS)
            .mapToObj(b -> new int[] {2 + b % 3, 2 + b % 4})
            .toArray(int[][]::new);
    SimulatedTrial trial = new SimulatedTrial(layout, 3);
    for (Options.Slopes slopes : List.of(Options.Slopes.COMMON, Options.Slopes.ARM)) {
      AdjustedMeans fit =
          trial.analyse(trial.y, Options.defaults().with(slopes).with(SeType.CR2)).fit();
      check(CalibratedVariance.withBlocks(Linearization.of(fit)));
      for (SeType type : List.of(SeType.CR0, SeType.CR1, SeType.CR2)) {
        check(ClusterRobustVariance.of(Linearization.of(fit), type));
      }
    }
  }

  private static void check(VarianceEstimator estimator) {
    List<Optional<Variance>> alone = estimator.ofBlocks(0, BLOCKS);
    List<Optional<Variance>> together = estimator.ofBlocksApart(0, BLOCKS, BLOCKS);
    VarianceEstimator.BlockCovariance covariance = estimator.blockCovariance(BLOCKS);
    for (int a = 0; a < BLOCKS; a++) {
      Variance expected = alone.get(a).orElseThrow();
      Variance found = together.get(a).orElseThrow();
      assertEquals(1, found.scores().length);
      assertClose(expected.value(), found.value());
      assertClose(expected.df(), found.df());
      for (int b = 0; b <= a; b++) {
        assertClose(expected.covariance(alone.get(b).orElseThrow()), covariance.of(a, b));
      }
    }
  }
}
