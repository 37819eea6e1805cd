package designate.design;

import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.Persons.Person;
import designate.moments.Estimand;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HeadcountTest {
  private final Persons persons = Persons.simulated(Persons.THREE_ARMS, 4);
  private final List<Sample> samples = persons.samples(Estimand.CLUSTER, false, false);

  @Test
  void countsASharedControlArmAndClustersThatSpanSubgroupsOnce() {
    List<Comparison> comparisons = new ArrayList<>();
    for (Sample sample : samples) {
      comparisons.add(new Comparison(sample, 1, 0));
      comparisons.add(new Comparison(sample, 2, 0));
    }
    assertEquals(counted(persons), Headcount.of(comparisons));
    assertEquals(
        counted(persons.where(p -> p.subgroup() == 0)), Headcount.of(comparisons.subList(0, 2)));
  }

  @Test
  void leavesOutTheArmsAndBlocksThatNoComparisonUses() {
    assertEquals(
        counted(persons.where(p -> p.subgroup() == 1 && p.arm() != 1 && p.block() != 2)),
        Headcount.of(List.of(new Comparison(samples.get(1), 2, 0))));
    assertEquals(new Headcount(0, 0, 0), Headcount.of(List.of()));
  }

  private static Headcount counted(Persons some) {
    return new Headcount(
        some.all().size(),
        some.distinct(Person::cluster).length,
        some.distinct(Person::block).length);
  }
}
