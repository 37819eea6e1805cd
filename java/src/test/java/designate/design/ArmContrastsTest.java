package designate.design;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import designate.inference.Estimate;
import designate.inference.JointEstimates;
import designate.inference.Options;
import designate.moments.Estimand;
import designate.numeric.Vectors;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.inference.TTest;
import org.junit.jupiter.api.Test;

class ArmContrastsTest {
  private static final double[][] ARMS = {{1, 4, 2}, {3, 8, 4, 9, 5}, {7, 6, 9, 12}};
  private static final int[] ARM_OF = {0, 0, 0, 1, 1, 1, 1, 1, 2, 2, 2, 2};

  private static ArmContrasts contrasts(Options options) {
    double[] values = Arrays.stream(ARMS).flatMapToDouble(Arrays::stream).toArray();
    Sample sample =
        Sample.ofMeans(
            new Roster(new int[12], ARM_OF), Vectors.filled(12, 1), values, Estimand.INDIVIDUAL);
    return new ArmContrasts(List.of(sample), 0, options);
  }

  @Test
  void twoArmsAreComparedWithoutTheControl() {
    ArmContrasts contrasts = contrasts(Options.defaults().with(SeType.DESIGN));
    Estimate gap = contrasts.combine(new double[][] {{0, -1, 1}}).value();
    assertClose(new TTest().t(ARMS[2], ARMS[1]), gap.statistic());
    assertClose(5 + 4 - 2, gap.df());
    assertClose(
        gap.probability(), contrasts.testEqual(0, new int[] {1, 2}, false).value().probability());
  }

  @Test
  void twoContrastsCovaryThroughTheArmThatTheyShare() {
    ArmContrasts contrasts = contrasts(Options.defaults());
    double[][] first = {{0, 1, 0}};
    double[][] second = {{0, -1, 1}};
    JointEstimates joint = contrasts.combineJointly(List.of(first, second));
    Estimate gap = contrasts.combine(second).value();
    assertClose(gap, joint.estimates().get(1));
    assertClose(gap.standardError() * gap.standardError(), joint.covariance()[1][1]);
    assertClose(-StatUtils.variance(ARMS[1]) / ARMS[1].length, joint.covariance()[0][1]);
  }

  @Test
  void threeArmsGiveTheirVariancesAndDf() {
    double[] loadings = {-1, 0.25, 0.75};
    double value = 0;
    double variance = 0;
    double working = 0;
    double squares = 0;
    for (int arm = 0; arm < 3; arm++) {
      double share = loadings[arm] * loadings[arm] / ARMS[arm].length;
      value += loadings[arm] * StatUtils.mean(ARMS[arm]);
      variance += share * StatUtils.variance(ARMS[arm]);
      working += share;
      squares += share * share / (ARMS[arm].length - 1);
    }
    double[][] weights = {loadings};
    assertClose(
        new Estimate(value, Math.sqrt(variance), 12 - 3),
        contrasts(Options.defaults().with(SeType.DESIGN)).combine(weights).value());
    assertClose(
        new Estimate(value, Math.sqrt(variance), working * working / squares),
        contrasts(Options.defaults().with(SeType.CALIBRATED)).combine(weights).value());
  }

  @Test
  void blocksThatLackAnArmAreNamed() {
    Persons persons = Persons.simulated(Persons.THREE_ARMS, 3).map(person -> person.in(0));
    ArmContrasts contrasts =
        new ArmContrasts(persons.samples(Estimand.INDIVIDUAL, false, false), 0, Options.defaults());
    assertArrayEquals(new int[] {2}, contrasts.combine(new double[][] {{0, 1, 1}}).lackingBlocks());
    assertArrayEquals(new int[0], contrasts.combine(new double[][] {{0, 1, 0}}).lackingBlocks());
  }
}
