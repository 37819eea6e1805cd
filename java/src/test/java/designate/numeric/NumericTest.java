package designate.numeric;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Random;
import org.apache.commons.math3.distribution.FDistribution;
import org.apache.commons.math3.distribution.TDistribution;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NumericTest {
  private static DMatrixRMaj gram(double[]... columns) {
    DMatrixRMaj gram = new DMatrixRMaj(columns.length, columns.length);
    Vectors.addCrossProducts(columns, columns, 0, columns[0].length, gram);
    return gram;
  }

  @Test
  void choleskySkipsLaterCollinearColumnsAtAnyScale() {
    double[] first = {1e9, 2e9, 4e9, 3e9};
    double[] second = {2e-9, -1e-9, 0, 1e-9};
    double[] both = {3, 1, 4, 4};
    double[] free = {1, 1, 1, 1};
    OrderedCholesky factor = new OrderedCholesky(gram(first, new double[4], second, both, free));
    assertArrayEquals(new int[] {0, 2, 4}, factor.kept());
    double[] solution =
        factor.solve(
            CommonOps_DDRM.extractRow(gram(first, new double[4], second, both, free), 3, null)
                .data);
    assertClose(1e-9, solution[0]);
    assertClose(1e9, solution[2]);
    assertTrue(Double.isNaN(factor.markDropped(solution)[3]));
  }

  @Test
  void factorReproducesASingularGramMatrix() {
    DMatrixRMaj gram =
        gram(new double[] {1, 2}, new double[] {3e6, -1e6}, new double[] {5, 4}, new double[2]);
    DMatrixRMaj factor = Spectrum.factor(gram);
    DMatrixRMaj product = CommonOps_DDRM.multTransA(factor, factor, null);
    for (int i = 0; i < gram.data.length; i++) {
      assertClose(gram.data[i], product.data[i]);
    }
  }

  @Test
  void factorReproducesTheGramMatrixOfAFewRowsWithManyIndicators() {
    int levels = 40;
    for (int seed = 0; seed <= 800; seed++) {
      Random random = new Random(seed);
      DMatrixRMaj rows = new DMatrixRMaj(2 + random.nextInt(6), 2 * levels + 1);
      for (int i = 0; i < rows.numRows; i++) {
        double weight = seed % 2 == 0 ? 1 : 0.5 + random.nextDouble();
        for (int column : new int[] {0, 1 + random.nextInt(levels - 1)}) {
          rows.set(i, column, weight);
          rows.set(i, levels + column, 1);
        }
        rows.set(i, 2 * levels, random.nextGaussian());
      }
      DMatrixRMaj gram = CommonOps_DDRM.multTransA(rows, rows, null);
      DMatrixRMaj factor = Spectrum.factor(gram);
      assertArrayEquals(gram.data, CommonOps_DDRM.multTransA(factor, factor, null).data, 1e-12);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1, 2.5, 30, 1e5})
  void tailsAndQuantilesMatchTheDistributions(double df) {
    assertClose(
        0.975, new TDistribution(df).cumulativeProbability(Distributions.criticalT(0.05, df)));
    assertClose(
        1 - new FDistribution(3, df).cumulativeProbability(2), Distributions.upperF(2, 3, df));
  }

  @Test
  void normalEquivalentsStayFiniteFarOut() {
    assertEquals(4, Distributions.squaredNormalEquivalent(2, 1e8), 1e-5);
    assertEquals(100, Distributions.squaredNormalEquivalent(10, 1e8), 0.1);
  }
}
