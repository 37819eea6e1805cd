package designate.planning;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.periods.Persistence;
import designate.periods.Schedule;
import designate.periods.Timeline;
import designate.simulation.TrialGenerator;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.correlation.Covariance;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A simulated trial over time must have the schedule and the covariances that were asked for. */
class ScheduledTrialTest {
  private static ScheduledTrial draw(
      int clusters, int covariates, Schedule schedule, Persistence persistence) {
    return new ScheduledTrial(
        new ScheduledTrial.Model(
            new TrialGenerator.Layout(new int[] {clusters}, new int[0], 2, 0),
            new TrialGenerator.Baseline(
                0.4, covariates, 0.2, 0.5, 0, TrialGenerator.Errors.NORMAL, Double.NaN),
            new TrialGenerator.Effects(3, 0, 0, 0),
            schedule,
            persistence,
            0.25),
        1);
  }

  @Test
  void aCohortFollowsItsScheduleAndKeepsItsCovariates() {
    int[][] conditions = {{0, 1, 1}, {0, Timeline.UNOBSERVED, 1}};
    ScheduledTrial drawn = draw(6, 1, Schedule.of(conditions), new Persistence(0.5, false, 0.5));
    TrialGenerator.Trial trial = drawn.trial();
    assertEquals(3 * 2 * (3 + 2), trial.arm().length);
    Map<Integer, Double> covariates = new HashMap<>();
    for (int i = 0; i < trial.arm().length; i++) {
      assertEquals(conditions[drawn.sequence()[i]][drawn.period()[i]], trial.arm()[i]);
      assertClose(3, trial.outcomes()[1][i] - trial.outcomes()[0][i]);
      covariates.putIfAbsent(drawn.person()[i], trial.covariates()[0][i]);
      assertEquals(covariates.get(drawn.person()[i]), trial.covariates()[0][i]);
    }
    assertEquals(12, covariates.size());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void outcomesHaveThePlannedCovariances(boolean decays) {
    int clusters = 40_000;
    Schedule schedule = Schedule.of(new int[] {0, 0, 1}, new int[] {0, 1, 1});
    double[] outcomes =
        draw(clusters, 0, schedule, new Persistence(0.5, decays, 0.3)).trial().outcomes()[0];
    // A cluster's six rows are its two persons in each period in turn.
    double[][] rows = new double[clusters][];
    Arrays.setAll(rows, j -> Arrays.copyOfRange(outcomes, 6 * j, 6 * j + 6));
    double[] withFirst = new Covariance(rows).getCovarianceMatrix().getRow(0);
    double far = 0.4 * (decays ? 0.25 : 0.5);
    // Each covariance has a Monte Carlo error of at most 0.007.
    assertArrayEquals(new double[] {1, 0.4, 0.2 + 0.18, 0.2, far + 0.18, far}, withFirst, 0.025);
    assertEquals(0.25, StatUtils.mean(outcomes), 0.015);
  }
}
