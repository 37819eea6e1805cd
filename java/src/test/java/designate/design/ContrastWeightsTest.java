package designate.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ContrastWeightsTest {
  @Test
  void factorialEffectsAverageOverTheOtherFactorAndComeBeforeInteractions() {
    int[][] factors = {{0, 1, 0, 1, 0, 1}, {0, 0, 1, 1, 2, 2}};
    double third = 1.0 / 3;
    assertArrayEquals(
        new double[][] {
          {-third, third, -third, third, -third, third},
          {-0.5, -0.5, 0.5, 0.5, 0, 0},
          {-0.5, -0.5, 0, 0, 0.5, 0.5},
          {1, -1, -1, 1, 0, 0},
          {1, -1, 0, 0, -1, 1}
        },
        ContrastWeights.factorial(factors, new int[] {2, 3}).stream()
            .map(effect -> Arrays.stream(effect.weights()).map(weight -> weight + 0.0).toArray())
            .toArray(double[][]::new));
  }

  @Test
  void aDesignThatLacksACombinationHasNoFactorialEffects() {
    int[][] factors = {{0, 1, 0}, {0, 0, 1}};
    assertEquals(List.of(), ContrastWeights.factorial(factors, new int[] {2, 2}));
  }

  @Test
  void pairsShareAnOutcomeAndDifferInOneWay() {
    int[] outcome = {0, 0, 0, 0, 1};
    int[] arm = {1, 2, 1, 2, 2};
    int[] subgroup = {0, 0, 1, 1, 0};
    assertArrayEquals(
        new double[][] {{-1, 1, 0, 0, 0}, {0, -1, 0, 1, 0}},
        ContrastWeights.pairwise(outcome, arm, subgroup, new int[] {0, 1, 3, 4})
            .toArray(double[][]::new));
  }
}
