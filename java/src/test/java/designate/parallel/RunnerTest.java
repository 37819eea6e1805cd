package designate.parallel;

import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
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
  void everyStepRunsOnce(int threads) {
    assertArrayEquals(
        IntStream.range(0, 50).map(i -> i * i).toArray(),
        new Squares(new int[50], -1).complete(threads));
  }

  /** A task whose steps report on their own parts, and of which one stops the work. */
  private record Stopping(Progress progress, int[] result) implements Task<int[]> {
    @Override
    public int steps() {
      return result.length;
    }

    @Override
    public void run(int step) {
      Progress.report(Progress.Stage.LEVERAGES, 9, 10);
      if (step == 2) {
        progress.stop();
      }
      Progress.report(Progress.Stage.LEVERAGES, 10, 10);
      result[step] = 1;
    }
  }

  @Test
  void workThatIsStoppedEndsWithinItsStepAndShowsOnlyTheSteps() {
    Progress progress = new Progress();
    Stopping task = new Stopping(progress, new int[4]);
    assertThrows(CancellationException.class, () -> progress.follow(() -> task.complete(1)));
    assertArrayEquals(new int[] {1, 1, 0, 0}, task.result());
    assertEquals(Progress.Stage.STEPS, progress.stage());
    assertEquals(0.5, progress.share());
    assertArrayEquals(new int[] {0, 1, 4}, new Squares(new int[3], -1).complete(1));
  }

  @Test
  void failuresReachTheCaller() {
    assertProblem(Problem.NO_DF, () -> new Squares(new int[50], 20).complete(2));
    assertThrows(
        OutOfMemoryError.class,
        () -> Runner.each(2, true, job -> Arrays.fill(new long[job * Integer.MAX_VALUE], 1)));
  }
}
