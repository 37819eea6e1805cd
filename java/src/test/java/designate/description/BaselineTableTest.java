package designate.description;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Comparison;
import designate.design.Persons;
import designate.design.Sample;
import designate.diagnostics.BaselineVariable;
import designate.inference.Options;
import designate.moments.Estimand;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;
import org.junit.jupiter.api.Test;

class BaselineTableTest {
  private static final List<BaselineTable.Entry> X =
      List.of(
          new BaselineTable.Entry(
              new BaselineVariable(new int[] {0}, false, -1, new double[1]), 0, false));

  private final Persons persons =
      Persons.simulated(Persons.THREE_ARMS, 3).where(p -> p.subgroup() == 0);

  private static BaselineTable table(
      Persons some, List<BaselineTable.Entry> entries, boolean comparedOnly) {
    Sample sample = some.samples(Estimand.INDIVIDUAL, false, true).get(0);
    return new BaselineTable(
        List.of(new Comparison(sample, 2, 0)), entries, Options.defaults(), true, comparedOnly);
  }

  @Test
  void describesPersonsWithTheirWeightsInTheBlocksAskedFor() {
    for (boolean comparedOnly : new boolean[] {true, false}) {
      Persons control = persons.where(p -> p.arm() == 0 && !(comparedOnly && p.block() == 2));
      double count = control.all().size();
      double mean = control.sum(Persons.Person::x) / control.weight();
      double variance = control.sum(p -> Math.pow(p.x() - mean, 2)) / control.weight();
      BaselineTable table = table(persons, X, comparedOnly);
      BaselineTable.Row row = table.rows().get(0);
      assertFalse(row.ofClusters() || row.isShare());
      assertClose(mean, row.arms().get(1).mean());
      assertClose(Math.sqrt(variance * count / (count - 1)), row.arms().get(1).deviation());
      assertEquals(count, table.sizes().get(1).persons());
      assertEquals(comparedOnly ? 8 : 11, table.sizes().get(1).clusters());
    }
  }

  @Test
  void countsEachClusterOnceForAVariableThatIsConstantWithinIt() {
    Persons marked = persons.map(p -> p.withX(p.cluster() % 2));
    double[] odd =
        Arrays.stream(marked.where(p -> p.arm() == 2).distinct(Persons.Person::cluster))
            .map(cluster -> cluster % 2)
            .toArray();
    BaselineTable.Row row = table(marked, X, true).rows().get(0);
    assertTrue(row.ofClusters() && row.isShare());
    assertEquals(odd.length, row.arms().get(0).persons());
    assertClose(StatUtils.mean(odd), row.arms().get(0).mean());
    assertClose(Math.sqrt(StatUtils.variance(odd)), row.arms().get(0).deviation());
  }

  @Test
  void dropsAMarkOfGapsThatFindsNone() {
    List<BaselineTable.Entry> mark = List.of(new BaselineTable.Entry(X.get(0).values(), 0, true));
    assertEquals(List.of(), table(persons.map(p -> p.withX(0)), mark, true).rows());
    assertEquals(1, table(persons.map(p -> p.withX(p.y() > 1 ? 1 : 0)), mark, true).rows().size());
  }

  @Test
  void describesButDoesNotCompareAnArmOfOneCluster() {
    Persons few = Persons.simulated(new int[][] {{3, 2, 1}}, 1).where(p -> p.subgroup() == 0);
    BaselineTable table = table(few, X, true);
    assertTrue(Double.isFinite(table.rows().get(0).arms().get(0).mean()));
    assertEquals(Double.NaN, table.rows().get(0).differences().get(0).standardized());
    assertArrayEquals(new double[] {Double.NaN}, table.jointProbabilities());
  }
}
