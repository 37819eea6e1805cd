package designate.rows;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import designate.design.Needs;
import designate.design.Sample;
import designate.inference.Options;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.Random;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A large table's moments, against sums taken row by row. */
class ReductionTest {
  private static final int ROWS = 60_000;
  private static final int CLUSTERS = 200;
  private static final int LEVELS = 7;

  private final Random random = new Random(1);
  private final int[] cluster = random.ints(ROWS, 0, CLUSTERS).toArray();
  private final int[] level = random.ints(ROWS, 1, LEVELS + 1).toArray();
  private final double[] weight = random.doubles(ROWS, 0.5, 2).toArray();
  private final double[] outcome = random.doubles(ROWS).toArray();

  // The columns are the indicators of the later levels, and then the outcome.
  private double value(int row, int column) {
    return column == LEVELS - 1 ? outcome[row] : level[row] == column + 2 ? 1 : 0;
  }

  private Sample read(int[] arm, int threads) {
    int[] ends = MathArrays.sequence(LEVELS - 1, 1, 1);
    CovariateColumns indicators =
        new CovariateColumns(
            ends, MathArrays.sequence(ends.length, 4, 0), MathArrays.sequence(ends.length, 2, 1));
    int[] keys = {0, -1, 1, -1};
    RowLayout layout =
        new RowLayout(5, keys, 2, -1, -1, -1, new int[] {4}, new int[][] {{3}}, indicators);
    Needs needs = new Needs(false, Estimand.INDIVIDUAL, false, null, false, Options.defaults());
    RowFeed feed = new RowFeed(layout, needs, ROWS, true, threads);
    Object[] inputs = {cluster, Vectors.gather(arm, cluster), weight, outcome, level};
    for (int input = 0; input < inputs.length; input++) {
      feed.column(input, inputs[input]);
    }
    feed.advance(Long.MAX_VALUE);
    return feed.reader().samples().get(0);
  }

  private double[][] meansByRow() {
    double[] weights = new double[CLUSTERS];
    double[][] totals = new double[LEVELS][CLUSTERS];
    for (int i = 0; i < ROWS; i++) {
      weights[cluster[i]] += weight[i];
      for (int c = 0; c < LEVELS; c++) {
        totals[c][cluster[i]] += weight[i] * value(i, c);
      }
    }
    return Arrays.stream(totals)
        .map(total -> MathArrays.ebeDivide(total, weights))
        .toArray(double[][]::new);
  }

  private double[][] productsByArm(int[] arm, double[][] means) {
    double[][] products = new double[2][LEVELS * LEVELS];
    double[] gaps = new double[LEVELS];
    for (int i = 0; i < ROWS; i++) {
      for (int c = 0; c < LEVELS; c++) {
        gaps[c] = value(i, c) - means[c][cluster[i]];
      }
      for (int at = 0; at < LEVELS * LEVELS; at++) {
        products[arm[cluster[i]]][at] += weight[i] * gaps[at / LEVELS] * gaps[at % LEVELS];
      }
    }
    return products;
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 1})
  void eachArmHasItsMomentsOnAnyNumberOfThreads(int treated) {
    int[] arm = new int[CLUSTERS];
    Arrays.setAll(arm, j -> j * 37 % CLUSTERS < treated ? 1 : 0);
    Sample sample = read(arm, 2);
    double[][] means = meansByRow();
    for (int c = 0; c < LEVELS; c++) {
      double origin = sample.moments().origin()[c];
      double[] found = Arrays.stream(sample.moments().means()[c]).map(m -> m + origin).toArray();
      assertArrayEquals(means[c], found, 1e-12);
    }
    double[][] products = productsByArm(arm, means);
    for (int m = 0; m < 2; m++) {
      assertArrayEquals(products[sample.slices().arm()[m]], sample.moments().within()[m], 1e-7);
    }
    Sample alone = read(arm, 1);
    assertArrayEquals(sample.moments().within(), alone.moments().within());
    assertArrayEquals(sample.moments().means(), alone.moments().means());
  }
}
