package designate.response;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/** What calibration promises, and the new outcomes against numerical derivatives. */
class ResponseModelTest {
  private static final int ROWS = 150;

  private final SplittableRandom random = new SplittableRandom(1);
  private final double[][] predictors = {
    random.doubles(ROWS, -2, 2).toArray(), random.doubles(ROWS, -1, 1).toArray()
  };
  private final int[] blocks = IntStream.range(0, ROWS).map(i -> i % 3).toArray();
  private final double[] shares =
      MathArrays.normalizeArray(random.doubles(ROWS, 0.5, 2).toArray(), 1);
  private final double[] outcomes =
      Arrays.stream(predictors[0]).map(z -> z * z + random.nextGaussian()).toArray();

  // No one leaves the last block.
  private boolean[] stays() {
    boolean[] stays = new boolean[ROWS];
    IntStream.range(0, ROWS)
        .forEach(
            i -> stays[i] = blocks[i] == 2 || random.nextDouble() > 0.3 + 0.1 * predictors[0][i]);
    return stays;
  }

  @Test
  void weightedStayersHaveEveryonesTotals() {
    double[] weights =
        Vectors.product(shares, new Wave(predictors, blocks, shares, stays(), 0).inflations());
    for (double[] predictor : predictors) {
      assertEquals(Vectors.dot(shares, predictor), Vectors.dot(weights, predictor), 1e-10);
    }
    double[] firstBlock = Arrays.stream(blocks).mapToDouble(block -> block == 0 ? 1 : 0).toArray();
    assertEquals(Vectors.dot(shares, firstBlock), Vectors.dot(weights, firstBlock), 1e-10);
  }

  @Test
  void newOutcomesAreTheDerivativesOfTheWeightedMean() {
    boolean[] stays = stays();
    double[] completed = new Wave(predictors, blocks, shares, stays, 0.01).completed(outcomes);
    for (int row = 0; row < ROWS; row += 7) {
      double[] totals = new double[2];
      for (int side = 0; side < 2; side++) {
        double[] moved = shares.clone();
        moved[row] += side == 0 ? -1e-6 : 1e-6;
        double[] inflations = new Wave(predictors, blocks, moved, stays, 0.01).inflations();
        totals[side] = Vectors.dot(Vectors.product(moved, inflations), outcomes);
      }
      assertEquals((totals[1] - totals[0]) / 2e-6, completed[row], 1e-5);
    }
  }

  @Test
  void visitsRecoverAnOutcomeThatTheBlockDetermines() {
    double[] truth = Arrays.stream(blocks).mapToDouble(block -> block * block).toArray();
    double[][] visits = {outcomes.clone(), truth.clone()};
    for (int i = 0; i < ROWS; i++) {
      visits[0][i] = i % 10 < 2 ? Double.NaN : visits[0][i];
      visits[1][i] = i % 5 == 0 ? Double.NaN : visits[1][i];
    }
    ResponseModel model = new ResponseModel(predictors, blocks, shares, visits);
    assertArrayEquals(truth, model.outcomes(), 1e-9);
    assertEquals(120, model.summary().respondents());
    assertEquals(0, model.summary().uncovered().length);
  }

  @Test
  void predictorKnownOnlyForTheLostIsUncovered() {
    double[] seen =
        IntStream.range(0, ROWS).mapToDouble(i -> i % 5 == 0 ? Double.NaN : outcomes[i]).toArray();
    double[][] given = {
      predictors[0], Arrays.stream(seen).map(y -> Double.isNaN(y) ? 1 : 0).toArray()
    };
    assertArrayEquals(
        new int[] {1},
        new ResponseModel(given, blocks, shares, new double[][] {seen}).summary().uncovered());
  }
}
