package designate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.inference.Estimate;
import designate.moments.DesignException;
import designate.moments.Problem;
import org.junit.jupiter.api.function.Executable;

/** Assertions that several tests share. */
public final class Checks {
  private Checks() {}

  /** Asserts agreement to nine digits. */
  public static void assertClose(double expected, double actual) {
    assertTrue(Double.isFinite(expected));
    assertEquals(expected, actual, 1e-9 * Math.abs(expected) + 1e-13);
  }

  /** Asserts that two estimates agree in value, standard error and df. */
  public static void assertClose(Estimate expected, Estimate actual) {
    assertClose(expected.value(), actual.value());
    assertClose(expected.standardError(), actual.standardError());
    assertClose(expected.df(), actual.df());
  }

  /** Asserts that two vectors agree to nine digits. */
  public static void assertAllClose(double[] expected, double[] actual) {
    assertEquals(expected.length, actual.length);
    for (int i = 0; i < expected.length; i++) {
      assertClose(expected[i], actual[i]);
    }
  }

  /** Asserts that some code is refused for a given reason. */
  public static void assertProblem(Problem expected, Executable code) {
    assertEquals(expected, assertThrows(DesignException.class, code).problem());
  }
}
