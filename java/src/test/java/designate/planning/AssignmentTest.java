package designate.planning;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.randomization.Allocation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.ChiSquareTest;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

class AssignmentTest {
  private final RandomGenerator random = new MersenneTwister(1);

  @Test
  void countsAreRoundedWithoutBiasAndKeepEveryTotal() {
    int draws = 4000;
    for (int design = 0; design < 25; design++) {
      int[] sizes = IntStream.range(0, 1 + design % 7).map(b -> 1 + random.nextInt(9)).toArray();
      double[] shares =
          MathArrays.normalizeArray(
              IntStream.range(0, 2 + design % 4).mapToDouble(a -> 1 + random.nextInt(4)).toArray(),
              1);
      double[][] means = new double[sizes.length][shares.length];
      for (int draw = 0; draw < draws; draw++) {
        int[][] counts = Allocation.draw(sizes, shares, random).counts();
        assertRounded(sizes, shares, counts);
        for (int b = 0; b < sizes.length; b++) {
          for (int arm = 0; arm < shares.length; arm++) {
            means[b][arm] += (double) counts[b][arm] / draws;
          }
        }
      }
      for (int b = 0; b < sizes.length; b++) {
        assertArrayEquals(MathArrays.scale(sizes[b], shares), means[b], 2 / Math.sqrt(draws));
      }
    }
  }

  @Test
  void roundingErrorDoesNotBuildUpOverManyBlocks() {
    int[] sizes = IntStream.range(0, 50_000).map(b -> 1 + random.nextInt(9)).toArray();
    double[] shares = {1.0 / 7, 0.3, 0.7 - 1.0 / 7};
    assertRounded(sizes, shares, Allocation.draw(sizes, shares, random).counts());
  }

  private static void assertRounded(int[] sizes, double[] shares, int[][] counts) {
    double[] excess = new double[shares.length];
    for (int b = 0; b < sizes.length; b++) {
      assertEquals(sizes[b], Arrays.stream(counts[b]).sum());
      for (int arm = 0; arm < shares.length; arm++) {
        assertEquals(sizes[b] * shares[arm], counts[b][arm], 1 - 1e-6);
        excess[arm] += counts[b][arm] - sizes[b] * shares[arm];
      }
    }
    assertArrayEquals(new double[shares.length], excess, 1 - 1e-6);
  }

  @Test
  void ranksListEveryAssignmentOnceAndDrawsAreEvenOverThem() {
    Allocation allocation = new Allocation(new int[][] {{2, 1, 1}, {0, 2, 1}});
    assertEquals(36, allocation.possible());
    Map<String, Integer> ranks = new HashMap<>();
    for (int rank = 0; rank < 36; rank++) {
      ranks.put(Arrays.toString(allocation.assignment(rank)), rank);
    }
    long[] seen = new long[36];
    for (int draw = 0; draw < 36_000; draw++) {
      seen[ranks.get(Arrays.toString(allocation.assign(random)))]++;
    }
    double[] even = new double[36];
    Arrays.fill(even, 1000);
    assertTrue(new ChiSquareTest().chiSquareTest(even, seen) > 0.001);
  }

  @Test
  void keepingEveryAssignmentChangesNoChance() {
    Allocation allocation = new Allocation(new int[][] {{2, 1, 1}, {1, 2, 2}});
    double[][] columns = {{1, 4, 9, 16, 25, 36, 49, 64, 81}};
    KeptSet kept =
        new ConstrainedDraw(allocation, new BalanceScore(allocation, columns), 1000, 1, random)
            .complete(2)
            .kept();
    assertEquals(360, kept.count());
    assertEquals(0, kept.tiedPairs().count());
    assertEquals(kept.mostChanged(false).free(), kept.mostChanged(false).kept(), 1e-12);
  }

  @Test
  void meanScoreIsTheVarianceOfTheTreatedTotal() {
    Allocation allocation = new Allocation(new int[][] {{7, 3}});
    double[][] columns = {IntStream.range(0, 10).mapToDouble(j -> 1e9 + j * j).toArray()};
    ConstrainedDraw.Result draw =
        new ConstrainedDraw(allocation, new BalanceScore(allocation, columns), 1000, 0.1, random)
            .complete(1);
    assertEquals(7 * 3 / 10.0, StatUtils.mean(draw.scores()), 1e-9);
  }
}
