package designate.planning;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.numeric.Vectors;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class SharesTest {
  @Test
  void readsRoundedDecimalsAsFractionsUnlessTheySplitTheBlocksAsTyped() {
    double[] typed = {0.67, 0.35, 0.143, 0.41, 0.67};
    Shares.Read read = Shares.read(typed, new double[0]);
    assertArrayEquals(new double[] {2.0 / 3, 0.35, 1.0 / 7, 0.41, 2.0 / 3}, read.values());
    assertEquals(2, read.fractions().size());
    assertEquals(0.67, Shares.read(typed, new double[] {100}).values()[0]);
  }

  @Test
  void readsArmsAsFractionsOnlyIfTheyThenSumToOne() {
    double[] none = {};
    assertArrayEquals(
        Vectors.filled(3, 1.0 / 3),
        Shares.readArms(new double[] {0.33, 0.33, 0.34}, none).values(),
        1e-15);
    assertFalse(Shares.readArms(new double[] {0.33, 0.33}, none).isAllocation());
    Shares.Read ratio = Shares.readArms(new double[] {3, 1}, none);
    assertArrayEquals(new double[] {0.75, 0.25}, ratio.probabilities());
    assertTrue(ratio.isAllocation() && ratio.fillsEveryArm(4) && !ratio.fillsEveryArm(3));
  }

  @Test
  void countsAndSplitsAreWhole() {
    assertArrayEquals(new double[] {2, 3}, Shares.counts(new double[] {0.5}, new double[] {4, 5}));
    assertEquals(OptionalInt.of(5), Shares.wholeSplit(0.4));
    assertEquals(OptionalInt.empty(), Shares.wholeSplit(0.123));
  }
}
