package designate.sharing;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.concurrent.Phaser;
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
  void aJobEndsWithoutAnyHelp() {
    int[] squares = new int[3];
    new SharedLoops().lead(() -> SharedLoops.each(3, i -> squares[i] = i * i));
    assertArrayEquals(new int[] {0, 1, 4}, squares);
  }
}
