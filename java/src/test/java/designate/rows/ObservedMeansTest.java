package designate.rows;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import designate.numeric.Vectors;
import org.junit.jupiter.api.Test;

class ObservedMeansTest {
  private static final double GAP = Double.NaN;

  @Test
  void averagesEachClusterOverChunksAndSkipsGaps() {
    ObservedMeans means = ObservedMeans.empty(1, 3);
    means.add(0, new double[] {1, GAP, 4}, new int[] {0, 0, 1}, new double[] {3, 5, 1});
    means.add(0, new double[] {5, GAP}, new int[] {0, 2}, new double[0]);
    assertArrayEquals(new double[] {2, 4, GAP}, means.means()[0]);
  }

  @Test
  void isExactForAConstantAndWhereLargeValuesCancel() {
    ObservedMeans means = ObservedMeans.empty(2, 1);
    means.add(0, Vectors.filled(1001, 0.1), new int[0], Vectors.filled(1001, 7));
    means.add(1, new double[] {1e17, 3, -1e17}, new int[0], new double[0]);
    assertArrayEquals(new double[][] {{0.1}, {1}}, means.means());
  }

  @Test
  void aProductOfInputsHasAGapWhereAnyOfThemDoes() {
    CovariateColumns product =
        new CovariateColumns(new int[] {2}, new int[] {0, 1}, new int[] {0, 2});
    assertArrayEquals(
        new double[] {5, 0, GAP, GAP},
        product.withGaps(0, new double[][] {{5, 6, GAP, 8}, {2, 1, 1, GAP}}));
  }
}
