package designate.inference;

import static designate.Checks.assertClose;

import designate.LeastSquares;
import designate.SimulatedTrial;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModeratorsTest {
  @Test
  void inLargeBlocksSlopesComeFromRowsWeightedByTheirShareOfTheirArm() {
    SimulatedTrial trial = new SimulatedTrial(new int[][] {{6, 12}, {11, 6}}, 4);
    double[] cells = new double[4];
    for (int i = 0; i < trial.y.length; i++) {
      cells[cell(trial, i)] += trial.weight[i];
    }
    List<double[]> columns = new ArrayList<>();
    for (double[] x : List.of(trial.x1, trial.x2)) {
      columns.add(trial.column(i -> trial.arm(i) * x[i]));
    }
    columns.addAll(List.of(trial.x1, trial.x2));
    for (int own : new int[] {0, 1, 2, 3}) {
      columns.add(trial.column(i -> cell(trial, i) == own ? 1 : 0));
    }
    double[] shares =
        trial.column(
            i -> trial.weight[i] * (1 + cells[cell(trial, i) ^ 1] / cells[cell(trial, i)]));
    double[] expected = new LeastSquares(columns, shares).coefficients(trial.y);
    List<Estimate> moderators =
        Moderators.of(trial.analyse(trial.y, Options.defaults().with(Options.Slopes.ARM)));
    assertClose(expected[0], moderators.get(0).value());
    assertClose(expected[1], moderators.get(1).value());
  }

  private static int cell(SimulatedTrial trial, int row) {
    return 2 * trial.blockOf[trial.cluster[row]] + trial.arm(row);
  }
}
