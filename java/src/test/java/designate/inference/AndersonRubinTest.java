package designate.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The test of two complier effects from independent samples, against a search over a grid. */
class AndersonRubinTest {
  private static final double[] VALUES = {1, 3};
  private static final double[] VARIANCES = {0.2, 0.3};
  private static final double[] WITH_RECEIPT = {0.03, -0.02};
  private static final double[] DIFFERENCE = {-1, 1};
  private static final Estimate SUM = new Estimate(2, Math.sqrt(0.5), 30);

  private static AndersonRubin tests(double weakness) {
    double[][] covariance = new double[4][4];
    List<Estimate> estimates = new ArrayList<>();
    for (int k = 0; k < 2; k++) {
      covariance[k][k] = VARIANCES[k];
      covariance[k][2 + k] = WITH_RECEIPT[k];
      covariance[2 + k][k] = WITH_RECEIPT[k];
      covariance[2 + k][2 + k] = weakness;
      estimates.add(new Estimate(VALUES[k], Math.sqrt(VARIANCES[k]), 30));
    }
    return new AndersonRubin(estimates, covariance);
  }

  private static double squaredT(int k, double effect, double weakness) {
    double gap = VALUES[k] - effect;
    return gap * gap / (VARIANCES[k] + 2 * gap * WITH_RECEIPT[k] + gap * gap * weakness);
  }

  // The root of the least statistic among the pairs of effects that differ by so much.
  private static double least(double difference, double weakness) {
    return Math.sqrt(
        IntStream.range(-50_000, 50_000)
            .mapToDouble(i -> i / 5000.0)
            .map(b -> squaredT(0, b, weakness) + squaredT(1, b + difference, weakness))
            .min()
            .orElseThrow());
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.008, 0.1})
  void theTestAndItsLimitsUseTheLeastStatistic(double weakness) {
    AndersonRubin.Result result = tests(weakness).test(DIFFERENCE, SUM, 0.05);
    assertEquals(least(0, weakness), result.test().statistic(), 1e-6);
    double critical = SUM.margin(0.05) / SUM.standardError();
    assertEquals(critical, least(result.lower(), weakness), 1e-6);
    assertEquals(critical, least(result.upper(), weakness), 1e-6);
    assertTrue(result.lower() < 2 && result.upper() > 2);
    assertEquals(
        least(0, weakness), tests(weakness).underEquality().combine(DIFFERENCE).statistic(), 1e-6);
  }

  @Test
  void aFirstStageThatCouldBeZeroLeavesTheIntervalUnbounded() {
    AndersonRubin.Result result = tests(0.3).test(DIFFERENCE, SUM, 0.05);
    assertEquals(Double.NEGATIVE_INFINITY, result.lower());
    assertEquals(Double.POSITIVE_INFINITY, result.upper());
  }
}
