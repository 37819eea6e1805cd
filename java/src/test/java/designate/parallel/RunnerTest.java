package designate.parallel;

import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import designate.moments.DesignException;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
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
  void everyStepRunsOnceHoweverTimeIsSliced(int threads) {
    Squares task = new Squares(new int[50], -1);
    Runner runner = new Runner(task, threads);
    int slices = 1;
    while (runner.advance(0) < 1) {
      slices++;
    }
    assertEquals(50 / threads, slices);
    assertArrayEquals(IntStream.range(0, 50).map(i -> i * i).toArray(), task.result());
  }

  @Test
  @Timeout(30)
  void aWorkerThatIsClosedMidJobDoesNotHoldUpTheNext() {
    Semaphore gate = new Semaphore(0);
    int[] done = new int[1];
    try (Worker abandoned = new Worker()) {
      abandoned.submit(gate::acquireUninterruptibly);
    }
    for (int round = 0; round < 3; round++) {
      try (Worker next = new Worker()) {
        next.submit(() -> done[0]++);
        next.await();
      }
    }
    gate.release();
    assertArrayEquals(new int[] {3}, done);
  }

  @Test
  void failuresReachTheCaller() {
    assertProblem(Problem.NO_DF, () -> new Squares(new int[50], 20).complete(2));
    try (Worker worker = new Worker()) {
      worker.submit(() -> new Squares(new int[1], 0).run(0));
      assertProblem(Problem.NO_DF, worker::await);
      worker.submit(() -> Arrays.fill(new long[Integer.MAX_VALUE], 1));
      assertThrows(OutOfMemoryError.class, worker::await);
    }
  }
}
