package designate.table;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.SimulatedTrial;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.variance.SeType;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TrialTableTest {
  private static final double NA = Double.NaN;

  // The example in README.md.
  private final int[] block = {1, 1, 1, 1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 3, 3};
  private final int[] school = {1, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16};
  private final int[] arm = {0, 0, 0, 1, 1, 2, 2, 0, 0, 1, 1, 2, 2, 2, 2, 0, 2};
  private final double[] score = {1, NA, 3, 4, 6, 5, 7, 2, 4, 9, 11, 3, 5, 4, 6, 2, 3};
  private final TrialTable table = TrialTable.of(score, arm).withClusters(school).withBlocks(block);

  @Test
  void itEqualsTheAnalysisOfMoments() {
    SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 2);
    TrialTable rows =
        TrialTable.of(trial.y, IntStream.range(0, trial.y.length).map(trial::arm).toArray())
            .withClusters(trial.cluster)
            .withBlocks(Vectors.gather(trial.blockOf, trial.cluster))
            .withWeights(trial.weight)
            .withCovariates(trial.x1, trial.x2);
    for (Options options :
        List.of(Options.defaults().with(SeType.CR2), Options.defaults().with(Options.Slopes.ARM))) {
      assertClose(
          trial.analyse(trial.y, options).estimate(),
          rows.compare(1, 0, options).analysis().estimate());
    }
  }

  @Test
  void aBrokenDesignIsRefusedWithItsIds() {
    assertProblem(Problem.NO_TREATED_ROWS, () -> table.compare(7, 0, Options.defaults()));
    assertThrows(IllegalArgumentException.class, () -> table.withBlocks(new int[2]));
    arm[1] = 1;
    assertEquals(
        "ARM_VARIES_IN_CLUSTER: clusters [1]",
        assertThrows(DesignException.class, () -> table.compare(1, 0, Options.defaults()))
            .getMessage());
    school[16] = 2;
    assertProblem(Problem.CLUSTER_IN_SEVERAL_BLOCKS, () -> table.compare(1, 0, Options.defaults()));
  }
}
