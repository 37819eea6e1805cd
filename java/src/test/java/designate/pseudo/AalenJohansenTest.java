package designate.pseudo;

import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.numeric.Vectors;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

class AalenJohansenTest {
  private static final int ROWS = 50;
  private static final Levels TIMES = Levels.ofTimes(new double[] {1, 2, 3, 4, 5, 6});

  private static AalenJohansen curve(int[] levels, byte[] endings, double[] shares) {
    return new AalenJohansen(OrderedRows.of(TIMES, levels, endings, shares, shares.length));
  }

  @Test
  void incidenceCountsNoOneWhoHadTheOtherEvent() {
    // At the times 1 to 4: the event, the other event, censoring, and the event.
    AalenJohansen curve =
        curve(new int[] {0, 1, 2, 3}, new byte[] {1, 2, 0, 1}, Vectors.filled(4, 0.25));
    assertEquals(0.75, curve.at(3), 1e-12);
    assertEquals(0.25, curve.at(4), 1e-12);
    assertEquals(5 - 0.25 * 4 - 0.5, curve.areaTo(5), 1e-12);
  }

  @Test
  void derivativesAreTheNumericalOnes() {
    checkDerivatives(curve -> curve.risks(4.5));
    checkDerivatives(curve -> curve.timesLost(4.5));
  }

  private static void checkDerivatives(Function<AalenJohansen, double[]> measure) {
    SplittableRandom random = new SplittableRandom(2);
    int[] levels = random.ints(ROWS, 0, 6).toArray();
    byte[] endings = new byte[ROWS];
    IntStream.range(0, ROWS).forEach(i -> endings[i] = (byte) random.nextInt(3));
    double[] shares = MathArrays.normalizeArray(random.doubles(ROWS, 0.5, 2).toArray(), 1);
    double[] made = measure.apply(curve(levels, endings, shares));
    for (int row = 0; row < ROWS; row++) {
      double change = 0;
      for (int side : new int[] {-1, 1}) {
        double[] moved = MathArrays.scale(1 - side * 1e-6, shares);
        moved[row] += side * 1e-6;
        change += side * Vectors.dot(moved, measure.apply(curve(levels, endings, moved)));
      }
      assertEquals(change / 2e-6, made[row] - Vectors.dot(made, shares), 1e-6);
    }
  }
}
