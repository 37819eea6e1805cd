package designate.sharing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.concurrent.Phaser;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 30, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SharedLoopsTest {
  private static void withHelp(Runnable job) throws InterruptedException {
    SharedLoops loops = new SharedLoops();
    Thread helper = new Thread(loops::help);
    helper.start();
    try {
      loops.lead(job);
    } finally {
      helper.join();
    }
  }

  @Test
  void everyStepOfNestedLoopsRunsOnce() throws InterruptedException {
    int[] runs = new int[40 * 50];
    withHelp(() -> SharedLoops.each(40, i -> SharedLoops.each(50, k -> runs[50 * i + k]++)));
    assertEquals(runs.length, Arrays.stream(runs).filter(count -> count == 1).count());
  }

  @Test
  void theHelperTakesStepsAndItsFailureReachesTheLeader() {
    Thread leader = Thread.currentThread();
    Thread[] takers = new Thread[2];
    Phaser bothStarted = new Phaser(2);
    Runnable job =
        () ->
            SharedLoops.each(
                2,
                i -> {
                  takers[i] = Thread.currentThread();
                  bothStarted.arriveAndAwaitAdvance();
                  if (!takers[i].equals(leader)) {
                    throw new ArithmeticException();
                  }
                });
    assertThrows(ArithmeticException.class, () -> withHelp(job));
    assertNotSame(takers[0], takers[1]);
  }

  @Test
  void stretchesCoverARangeOnceAndSumAlikeWithHelp() throws InterruptedException {
    int[] visits = new int[100_003];
    Stretches.Summing harmonic =
        (from, to, sums) -> {
          for (int j = from; j < to; j++) {
            visits[j]++;
            sums[0] += 1.0 / j;
          }
        };
    double[] alone = {1};
    double[] helped = {1};
    Stretches.sum(2, visits.length, alone, harmonic);
    withHelp(() -> Stretches.sum(2, visits.length, helped, harmonic));
    assertEquals(visits.length - 2, Arrays.stream(visits).filter(count -> count == 2).count());
    assertEquals(Math.log(visits.length - 0.5) + Gamma.GAMMA, alone[0], 1e-10);
    assertEquals(alone[0], helped[0]);
  }

  @Test
  void aJobEndsWithoutAnyHelp() {
    int[] squares = new int[3];
    new SharedLoops().lead(() -> SharedLoops.each(3, i -> squares[i] = i * i));
    assertArrayEquals(new int[] {0, 1, 4}, squares);
  }
}
