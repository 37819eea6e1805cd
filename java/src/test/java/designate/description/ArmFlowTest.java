package designate.description;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.AnalysedUnits;
import designate.design.Comparison;
import designate.design.Fate;
import designate.design.Headcount;
import designate.design.Persons;
import designate.design.Sample;
import designate.moments.Estimand;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArmFlowTest {
  // The clusters numbered 100 and 99 are the first block's controls.
  private final Persons persons =
      Persons.simulated(Persons.THREE_ARMS, 5)
          .where(p -> p.subgroup() == 0)
          .map(p -> p.cluster() == 100 ? p.with(Fate.NO_OUTCOME) : p);
  private final Sample sample = persons.samples(Estimand.INDIVIDUAL, false, false).get(0);

  private ArmFlow control(boolean... made) {
    return ArmFlow.ofAll(List.of(sample, sample), new int[] {1, 2}, 0, made).get(2);
  }

  @Test
  void countsASharedControlArmOnce() {
    ArmFlow control = control(true, true);
    assertEquals(
        new Headcount(persons.used().where(p -> p.arm() == 0).all().size(), 10, 4),
        control.analysed());
    assertEquals(1, control.assigned().clustersLost());
    assertEquals(0, control.personsInDroppedBlocks());
    assertEquals(0, control.clustersLeftOut());
  }

  @Test
  void accountsForABlockThatLacksTheOtherArm() {
    ArmFlow control = control(false, true);
    assertEquals(
        persons.where(p -> p.arm() == 0 && p.block() == 2).all().size(),
        control.personsInDroppedBlocks());
    assertEquals(3, control.clustersLeftOut());
  }

  @Test
  void theAnalysedUnitsHaveTheirPersonsWeightedMeans() {
    AnalysedUnits units = AnalysedUnits.of(sample.roster(), List.of(new Comparison(sample, 1, 0)));
    double[] expected =
        persons.used().where(p -> p.arm() < 2).groups().stream()
            .mapToDouble(group -> group.sum(Persons.Person::y) / group.weight())
            .sorted()
            .toArray();
    assertArrayEquals(expected, Arrays.stream(units.means()).sorted().toArray(), 1e-10);
  }
}
