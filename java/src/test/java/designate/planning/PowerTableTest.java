package designate.planning;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.inference.Power;
import designate.inference.Scale;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class PowerTableTest {
  private static final double NONE = Double.NaN;
  private static final int[] PAIRS = {2, 2, 2, 2, 2, 2, 2};

  private static PowerQuestion.Goal goal(double effect, double power, Scale scale) {
    return new PowerQuestion.Goal(effect, power, false, scale, 0.05, null);
  }

  private static PowerQuestion persons(Layout layout, double risk, PowerQuestion.Goal goal) {
    return new PowerQuestion.OfPlan(
        new PlanningValues(1, 0, 0, 0, 0, 0, 0, 0, 1),
        layout,
        0,
        1,
        1,
        risk,
        goal,
        false,
        null,
        OptionalDouble.empty());
  }

  private static Refusal refusal(Layout layout, double risk) {
    PowerQuestion question = persons(layout, risk, goal(0.5, 0.8, Scale.DIFFERENCE));
    assertEquals(List.of(PowerQuestion.Answer.NONE), new PowerTable(List.of(question)).complete(1));
    return PowerTable.firstRefused(List.of(question)).orElseThrow().reason();
  }

  @Test
  void aRatioIsTestedOnItsLog() {
    double fall = new PowerQuestion.OfTest(0.1, 30, goal(NONE, 0.8, Scale.RATIO)).answer().effect();
    assertClose(Math.exp(-new Power(0.1, 30, 0.05).detectableEffect(0.8)), fall);
    PowerQuestion back = new PowerQuestion.OfTest(0.1, 30, goal(fall, NONE, Scale.RATIO));
    assertEquals(0.8, back.answer().power(), 1e-6);
  }

  @Test
  void theClustersRequiredFillWholeBlocks() {
    PowerQuestion.Goal goal = goal(1, 0.8, Scale.DIFFERENCE);
    assertEquals(34, persons(new Layout(0, 1, 0, 0.5), NONE, goal).answer().trial().clusters());
    PowerQuestion.Trial trial = persons(new Layout(0, 1, 10, 0.5), NONE, goal).answer().trial();
    assertEquals(List.of(40, 4), List.of(trial.clusters(), trial.blocks()));
  }

  @Test
  void unequalArmsAreRoundedWhereAnExactSplitWouldWasteClusters() {
    PowerQuestion.Goal goal = goal(1, 0.8, Scale.DIFFERENCE);
    PowerQuestion.Answer answer = persons(new Layout(0, 4, 0, 0.55), NONE, goal).answer();
    assertEquals(36, answer.trial().clusters());
    assertEquals(0.82, answer.power(), 0.02);
    assertEquals(40, persons(new Layout(0, 4, 0, 0.5), NONE, goal).answer().trial().clusters());
  }

  @Test
  void impossibleTrialsAreRefusedWithTheirReason() {
    assertEquals(Refusal.UNEVEN_BLOCK, refusal(new Layout(30, 1, 3, 0.5), NONE));
    assertEquals(Refusal.BROKEN_BLOCK, refusal(new Layout(30, 1, 4, 0.5), NONE));
    assertEquals(Refusal.BLOCK_LACKS_ARM, refusal(new Layout(30, 16, 0, 0.5), NONE));
    assertEquals(Refusal.IMPOSSIBLE_RISK, refusal(new Layout(30, 1, 0, 0.5), 0.5));
    assertEquals(Refusal.NO_WHOLE_SPLIT, refusal(new Layout(0, 1, 0, 0.123), NONE));
  }

  @Test
  void anEarlierTrialsSmallBlocksKeepTheirSizeAndLargeOnesTheirNumber() {
    int[] none = {};
    assertEquals(
        new Layout.Taken(12, 3, Optional.empty()),
        Layout.take(PAIRS, false, none, new double[] {1.0 / 3}));
    assertEquals(
        new Layout.Taken(13, 0, Optional.empty()),
        Layout.take(new int[] {6, 7}, false, none, new double[] {0.5}));
    assertEquals(
        new Layout.Taken(12, 0, Optional.empty()),
        Layout.take(PAIRS, true, new int[] {2, 4}, new double[] {0.5}));
    assertEquals(
        Refusal.SEVERAL_SPLITS,
        Layout.take(PAIRS, false, none, new double[] {0.5, 0.25}).refusal().orElseThrow().reason());
  }
}
