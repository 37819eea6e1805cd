package designate.variance;

import static designate.Checks.assertClose;

import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The sums over pairs of owners, against a loop over the pairs. */
class PairSumsTest {
  @ParameterizedTest
  @CsvSource({"3, 20, 1", "3, 200, 1", "70, 200, 1", "3, 200, 1e8", "3, 48, 1e8"})
  void allPairsAreSummedOnce(int half, int owners, double largest) {
    Random random = new Random(owners);
    double[][] factors = new double[owners][];
    PairSums sums = new PairSums(half);
    // The second round shows that finishing leaves nothing behind.
    for (int round = 0; round < 2; round++) {
      double expected = 0;
      for (int j = 0; j < owners; j++) {
        double scale = j == 5 ? largest : 1;
        factors[j] = random.doubles(2L * half, -scale, scale).toArray();
        sums.add(j + 1, factors[j], PairSums.hasHighLeverage(factors[j], 1));
        for (int k = 0; k < j; k++) {
          double product = 0;
          for (int r = 0; r < 2 * half; r++) {
            product += factors[j][r] * factors[k][(r + half) % (2 * half)];
          }
          expected += (j + 1) * (k + 1) * product * product;
        }
      }
      assertClose(expected, sums.finish());
    }
  }
}
