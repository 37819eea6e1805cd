package designate.pseudo;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;
import org.junit.jupiter.api.Test;

/** Each measure's derivatives against numerical ones, and the cases with no estimate. */
class PseudoOutcomeTest {
  private static final int ROWS = 60;
  private static final double STEP = 1e-6;

  /** Even rows are controls, and odd rows treated. */
  private static final class Trial {
    private final Levels levels;
    private final int[] levelOfRow;
    private final boolean[] events;
    private final double[] weights;

    Trial(double[] times, boolean[] events, double[] weights) {
      levels = Levels.ofTimes(Arrays.stream(times).sorted().toArray());
      levelOfRow = Arrays.stream(times).mapToInt(time -> levels.upTo(time) - 1).toArray();
      this.events = events;
      this.weights = weights;
    }

    static Trial drawn(int seed, boolean tied, boolean censored) {
      SplittableRandom random = new SplittableRandom(seed);
      double[] times = random.doubles(ROWS, 0, 8).map(t -> tied ? Math.floor(t) : t).toArray();
      boolean[] events = new boolean[ROWS];
      for (int i = 0; i < ROWS; i++) {
        events[i] = !censored || random.nextInt(3) > 0;
      }
      return new Trial(times, events, random.doubles(ROWS, 0.2, 3).toArray());
    }

    // The arm's total weight stays as it is when one row's share of it moves.
    OrderedRows arm(int arm, int moved, double step) {
      int[] own = IntStream.range(0, weights.length).filter(i -> i % 2 == arm).toArray();
      boolean[] ended = new boolean[own.length];
      double[] given = Vectors.gather(weights, own);
      double[] shares = MathArrays.normalizeArray(given, 1);
      for (int m = 0; m < own.length; m++) {
        ended[m] = events[own[m]];
        shares[m] = shares[m] * (1 - step) + (m == moved ? step : 0);
      }
      return new OrderedRows(
          levels, Vectors.gather(levelOfRow, own), ended, shares, StatUtils.sum(given));
    }

    OrderedRows arm(int arm) {
      return arm(arm, 0, 0);
    }

    double effect(PseudoOutcome outcome, int arm, int moved, double step) {
      OrderedRows control = arm(0, moved, arm == 0 ? step : 0);
      OrderedRows treated = arm(1, moved, arm == 1 ? step : 0);
      double[][] made = outcome.ofArms(control, treated);
      return Vectors.dot(made[1], treated.share()) - Vectors.dot(made[0], control.share());
    }
  }

  private static Trial unweighted(double[] times, boolean... events) {
    return new Trial(times, events, Vectors.filled(times.length, 1));
  }

  @Test
  void derivativesAreTheNumericalOnes() {
    for (PseudoOutcome.Kind kind : PseudoOutcome.Kind.values()) {
      for (int seed = 0; seed < 4; seed++) {
        Trial trial = Trial.drawn(seed, seed % 2 == 0, kind.isTimed());
        checkDerivatives(trial, kind.upTo(5), 0);
        checkDerivatives(trial, kind.upTo(5), 1);
      }
    }
  }

  private static void checkDerivatives(Trial trial, PseudoOutcome outcome, int arm) {
    double[] made = outcome.ofArms(trial.arm(0), trial.arm(1))[arm];
    double mean = Vectors.dot(made, trial.arm(arm).share());
    for (int m = 0; m < made.length; m++) {
      double change = trial.effect(outcome, arm, m, STEP) - trial.effect(outcome, arm, m, -STEP);
      assertEquals(
          change / (2 * STEP), (2 * arm - 1) * (made[m] - mean), 1e-6, "" + outcome.kind());
    }
  }

  @Test
  void exchangingTheArmsShiftsEveryRowAlike() {
    for (PseudoOutcome.Kind kind : PseudoOutcome.Kind.values()) {
      Trial trial = Trial.drawn(7, true, kind.isTimed());
      double[][] one = kind.upTo(5).ofArms(trial.arm(0), trial.arm(1));
      double[][] other = kind.upTo(5).ofArms(trial.arm(1), trial.arm(0));
      double shift = one[0][0] - other[1][0];
      for (int arm = 0; arm < 2; arm++) {
        assertArrayEquals(
            one[arm], Arrays.stream(other[1 - arm]).map(v -> v + shift).toArray(), 1e-10);
      }
    }
  }

  @Test
  void withoutCensoringRowsKeepTheirOwnOutcomes() {
    Trial trial = Trial.drawn(3, true, false);
    OrderedRows arm = trial.arm(0);
    double[] times = Vectors.gather(arm.levels().values(), arm.level());
    assertArrayEquals(
        Arrays.stream(times).map(t -> t <= 5 ? 1 : 0).toArray(),
        new CumulativeRisk(5).pooledScores(arm),
        1e-12);
    assertArrayEquals(
        Arrays.stream(times).map(t -> Math.min(t, 5.5)).toArray(),
        new RestrictedMeanTime(5.5).pooledScores(arm),
        1e-12);
  }

  private static Problem problem(PseudoOutcome outcome, Trial trial) {
    return assertThrows(DesignException.class, () -> outcome.ofArms(trial.arm(0), trial.arm(1)))
        .problem();
  }

  @Test
  void undefinedEffectsHaveTheirReasons() {
    double[] times = {1, 3, 2, 4};
    assertEquals(
        Problem.NO_EVENTS, problem(new HazardRatio(), unweighted(times, true, false, true, false)));
    Trial apart = unweighted(times, true, true, false, true);
    assertEquals(Problem.EVENTS_DO_NOT_OVERLAP, problem(new HazardRatio(), apart));
    assertEquals(Problem.HORIZON_PAST_FOLLOW_UP, problem(new CumulativeRisk(2.5), apart));
  }

  @Test
  void curveAtZeroIsKnownAtAnyHorizon() {
    Trial trial = unweighted(new double[] {1, 3, 2, 4}, true, true, true, true);
    assertEquals(0, trial.effect(new CumulativeRisk(9), 0, 0, 0));
    assertEquals(2, trial.effect(new RestrictedMeanTime(9), 0, 0, 0), 1e-14);
  }

  @Test
  void tiedRowsLeaveNoRounding() {
    Trial drawn = Trial.drawn(1, true, false);
    Trial trial = new Trial(Vectors.filled(ROWS, 2), drawn.events, drawn.weights);
    for (PseudoOutcome outcome : new PseudoOutcome[] {new HazardRatio(), new WinDifference()}) {
      for (double[] made : outcome.ofArms(trial.arm(0), trial.arm(1))) {
        assertArrayEquals(new double[ROWS / 2], made);
      }
    }
  }

  @Test
  void timesAndValuesAreTiedByRounding() {
    double[] values = {-0.0, 0, 0.3, 0.1 + 0.2};
    assertArrayEquals(new int[] {0, 0, 1, 1}, Levels.ofTimes(values).ofRow());
    assertArrayEquals(new int[] {0, 0, 1, 1}, Levels.ofValues(values).ofRow());
    double[] changes = {0.3 - 0.1 - 0.2, 0, 0.1 + 0.2 - 0.3, 1000.3 - 1000.1, 0.2, 0.3};
    assertArrayEquals(new int[] {0, 0, 0, 1, 1, 2}, Levels.ofValues(changes).ofRow());
  }

  @Test
  void realValuesStayApartWhateverTheirShiftScaleOrTail() {
    double[][] outcomes = {
      {1e9, 1e9 + 1e-4, 1e9 + 1, 1e9 + 2},
      {0, 1e-13, 2e-12, 3e-12},
      {-1e15, 1, 2, 3},
      {1e-12, 1e-9, 1e-5, 1e12}
    };
    for (double[] values : outcomes) {
      assertArrayEquals(new int[] {0, 1, 2, 3}, Levels.ofValues(values).ofRow());
    }
  }

  @Test
  void completeSeparationHasInfiniteOdds() {
    assertEquals(Double.POSITIVE_INFINITY, WinDifference.odds(1 - 1e-15));
    assertEquals(0, WinDifference.odds(1e-15 - 1));
    assertEquals(3, WinDifference.odds(0.5));
  }
}
