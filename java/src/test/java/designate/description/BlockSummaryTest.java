package designate.description;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.SimulatedTrial;
import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.inference.Options;
import designate.moments.Clusters;
import java.util.List;
import org.junit.jupiter.api.Test;

class BlockSummaryTest {
  @Test
  void countsEachBlocksPersonsAndArms() {
    Clusters clusters =
        new Clusters(new int[] {2, 3}, new double[] {1, 2, 3, 4, 5}, new double[] {1, 1, 2, 2, 2});
    Assignment assignment =
        new Assignment(clusters, new boolean[] {true, false, true, true, false});
    assertEquals(
        List.of(new BlockSummary(3, 1, 1, 0.25), new BlockSummary(12, 2, 1, 0.75)),
        BlockSummary.of(clusters, assignment, 2));
  }

  @Test
  void aLargeBlockWithoutAStandardErrorIsNotTested() {
    SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);
    Analysis analysis = trial.analyse(trial.y, Options.defaults());
    Estimate exact = new Estimate(9, 0, 50);
    Estimate usual = new Estimate(1, 1, 50);
    BlockHeterogeneity result = BlockHeterogeneity.of(analysis, List.of(usual, exact, usual));
    assertArrayEquals(new int[] {0, 2}, result.tested());
    assertClose(0, result.test().orElseThrow().statistic());
    assertTrue(BlockHeterogeneity.of(analysis, List.of(usual, exact)).test().isEmpty());
  }

  @Test
  void twoPooledEffectsGetWelchsTest() {
    JointTest test =
        JointTest.ofEqualPooled(List.of(new Estimate(1, 3, 2), new Estimate(11, 4, 5)));
    assertClose(4, test.statistic());
    assertClose(1, test.df());
    assertClose(625 / (81 / 2.0 + 256 / 5.0), test.denominatorDf());
  }
}
