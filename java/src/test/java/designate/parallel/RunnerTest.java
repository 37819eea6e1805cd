package designate.parallel;

import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RunnerTest {
  private record Squares(int[] result, int failing) implements Task<int[]> {
    @Override
    public int steps() {
      return result.length;
    }

    @Override
    public void run(int step) {
      DesignException.throwIf(step == failing, Problem.NO_DF);
      result[step] += step * step;
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void everyStepRunsOnceHoweverOftenTheRunPauses(int threads) {
    Squares task = new Squares(new int[50], -1);
    Runner runner = new Runner(task, threads);
    int calls = 1;
    while (runner.advance(0) < 1) {
      calls++;
    }
    assertEquals(50 / threads, calls);
    assertArrayEquals(IntStream.range(0, 50).map(i -> i * i).toArray(), task.result());
  }

  @Test
  void failuresReachTheCaller() {
    assertProblem(Problem.NO_DF, () -> new Squares(new int[50], 20).complete(2));
    assertThrows(
        OutOfMemoryError.class,
        () -> Runner.each(2, true, job -> Arrays.fill(new long[job * Integer.MAX_VALUE], 1)));
  }
}
