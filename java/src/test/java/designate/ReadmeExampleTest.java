package designate;

import static designate.Checks.assertClose;

import designate.estimate.Assignment;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import org.junit.jupiter.api.Test;

/** The example in README.md. Its numbers are those of Welch's test on the cluster means. */
class ReadmeExampleTest {
  @Test
  void analysesATrialFromJava() {
    int[] cluster = {0, 0, 1, 1, 2, 2, 3, 3};
    double[] weight = {1, 1, 1, 1, 1, 1, 1, 1};
    double[] score = {1, 3, 3, 5, 6, 8, 10, 12};
    boolean[] treated = {false, false, true, true};

    MomentAccumulator accumulator = new MomentAccumulator(0, 1);
    accumulator.add(RowSelection.of(cluster, weight), score);
    ClusterMoments moments = accumulator.finish(4);
    Assignment assignment = new Assignment(moments.clusters(), treated);
    Estimate effect = new Analysis(moments, assignment, Options.defaults()).estimate();

    assertClose(new Estimate(6, Math.sqrt(2.0 / 2 + 8.0 / 2), 2), effect);
  }
}
