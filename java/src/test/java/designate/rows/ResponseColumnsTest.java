package designate.rows;

import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.SimulatedTrial;
import designate.design.Comparison;
import designate.design.Effect;
import designate.design.Needs;
import designate.design.Sample;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.outcomes.TippingPoint;
import java.util.List;
import org.junit.jupiter.api.Test;

class ResponseColumnsTest {
  private static final CovariateColumns NONE =
      new CovariateColumns(new int[0], new int[0], new int[0]);

  private final SimulatedTrial trial = new SimulatedTrial(SimulatedTrial.LARGE_BLOCKS, 1);

  private static boolean isLost(int row) {
    return row % 4 == 0;
  }

  // The inputs are the cluster, the block, the arm, the weight and the outcome.
  private Comparison read(double[] outcomes, boolean keepsLost) {
    double[][] inputs = {
      trial.column(i -> trial.cluster[i]),
      trial.column(i -> trial.blockOf[trial.cluster[i]]),
      trial.column(trial::arm),
      trial.weight,
      outcomes
    };
    RowLayout layout =
        new RowLayout(
            inputs.length,
            new int[] {0, 1, 2, -1},
            3,
            -1,
            -1,
            -1,
            new int[0],
            new int[][] {{4}},
            NONE);
    Needs needs =
        new Needs(
            false,
            Estimand.INDIVIDUAL,
            false,
            ClusterProducts.Powers.ALL,
            false,
            Options.defaults());
    RowFeed feed = new RowFeed(layout, needs, outcomes.length, false, 1);
    if (keepsLost) {
      feed.reader().replaceOutcomes(new ResponseColumns(NONE, List.of(new int[0]), false));
    }
    do {
      for (int input = 0; input < inputs.length; input++) {
        feed.column(input, inputs[input].clone());
      }
      feed.push(outcomes.length);
    } while (feed.advance(0));
    Sample sample = feed.reader().samples().get(0);
    return new Comparison(sample, 1, 0);
  }

  private double[] observed() {
    return trial.column(i -> isLost(i) ? Double.NaN : trial.y[i]);
  }

  private int cell(int row) {
    return 2 * trial.blockOf[trial.cluster[row]] + (int) trial.arm(row);
  }

  // With no predictors, the respondents of a block and arm stand in for its lost.
  private double[] completedByHand(double shift) {
    double[][] sums = new double[6][3];
    for (int i = 0; i < trial.y.length; i++) {
      sums[cell(i)][0] += trial.weight[i];
      sums[cell(i)][1] += isLost(i) ? 0 : trial.weight[i];
      sums[cell(i)][2] += isLost(i) ? 0 : trial.weight[i] * trial.y[i];
    }
    return trial.column(
        i -> {
          double[] own = sums[cell(i)];
          double mean = own[2] / own[1];
          return mean + (isLost(i) ? shift * trial.arm(i) : own[0] / own[1] * (trial.y[i] - mean));
        });
  }

  private static Estimate estimate(Comparison comparison) {
    return Effect.of(comparison, Options.defaults()).estimate();
  }

  @Test
  void keepsEveryoneAssigned() {
    Estimate expected = estimate(read(completedByHand(0), false));
    Estimate actual = estimate(read(observed(), true));
    assertEquals(expected.value(), actual.value(), 1e-10);
    assertEquals(expected.standardError(), actual.standardError(), 1e-10);
    assertEquals(expected.df(), actual.df(), 1e-8);
  }

  @Test
  void tippingPointPutsOneLimitAtZero() {
    double shift = new TippingPoint(read(observed(), true), Options.defaults()).shift(1, 0.05);
    Estimate tipped = estimate(read(completedByHand(shift), false));
    assertEquals(tipped.margin(0.05), Math.abs(tipped.value()), 1e-7);
  }
}
