package designate.planning;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.inference.Power;
import designate.inference.Scale;
import java.util.List;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;

class SampleSizeTest {
  private static PowerQuestion.OfPlan question(PlanningValues values, Layout layout, double lost) {
    PowerQuestion.Goal goal =
        new PowerQuestion.Goal(1.5, Double.NaN, true, Scale.DIFFERENCE, 0.05, null);
    return new PowerQuestion.OfPlan(
        values, layout, lost, 1, 3, Double.NaN, goal, false, null, OptionalDouble.empty());
  }

  private static PlanningValues equalSizes() {
    return new PlanningValues(21, 0, 0, 0.05, 0, 0, 0, 0, 1);
  }

  @Test
  void equalClustersHaveKishsDesignEffect() {
    SampleSize size = SampleSize.of(question(equalSizes(), new Layout(30, 1, 0, 1 / 3.0), 0));
    assertClose(2, size.designEffect());
    assertClose(2, size.netDesignEffect());
    assertEquals(List.of(10.0, 20.0), List.of(size.treatedClusters(), size.controlClusters()));
    assertClose(630, size.analysed());
  }

  @Test
  void covariatesAndPairsChangeOnlyTheNetDesignEffect() {
    PlanningValues values = new PlanningValues(20, 0.5, 0.5, 0.1, 0.6, 0.5, 1, 0.4, 1);
    SampleSize size = SampleSize.of(question(values, new Layout(30, 1, 2, 0.5), 0));
    assertClose(1 + 24 * 0.1, size.designEffect());
    assertClose(25 * 0.1 * 0.4 + 0.9 * 0.5 + 20 * 0.2 * 0.2, size.netDesignEffect());
    assertTrue(size.hajek());
  }

  @Test
  void attritionIsTakenFromThePersonsRecruited() {
    SampleSize size = SampleSize.of(question(equalSizes(), new Layout(31, 1, 0, 0.5), 0.2));
    assertClose(651, size.recruited());
    assertClose(520.8, size.analysed());
    assertTrue(Double.isNaN(size.treatedClusters()));
  }

  @Test
  void theCurveHasThePlansOwnNumberAndThoseThatSplitWhole() {
    List<PowerByClusters> curve =
        PowerByClusters.curve(question(equalSizes(), new Layout(15, 3, 0, 0.5), 0), 26);
    assertEquals(
        List.of(6, 12, 15, 18, 24), curve.stream().map(PowerByClusters::clusters).toList());
    double error = 3 * Math.sqrt(2 * 4.0 / (24 * 21));
    assertClose(new Power(error, 18, 0.05).at(1.5), curve.get(4).power());
    assertEquals(
        4,
        PowerByClusters.curve(question(equalSizes(), new Layout(8, 1, 0, 0.5), 0), 16)
            .get(0)
            .clusters());
  }
}
