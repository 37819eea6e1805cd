package designate.design;

import static designate.design.Persons.Person.at;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.design.Persons.Person;
import designate.moments.Problem;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class DesignTest {
  private static final double NONE = Double.NaN;

  @Test
  void listsEachClusterOnceByBlockAndId() {
    for (int seed = 0; seed < 5; seed++) {
      Persons persons = Persons.simulated(Persons.THREE_ARMS, seed);
      Design design = persons.design();
      assertTrue(design.refusal().isEmpty());
      double[] ids =
          Arrays.stream(persons.distinct(Person::block))
              .flatMap(
                  b -> Arrays.stream(persons.where(p -> p.block() == b).distinct(Person::cluster)))
              .toArray();
      assertArrayEquals(ids, design.ids(Census.Key.CLUSTER));
      List<Persons> groups = persons.groups();
      for (int g = 0; g < groups.size(); g++) {
        Person person = groups.get(g).all().get(0);
        int unit = design.unit(g);
        assertEquals(person.cluster(), ids[unit]);
        assertEquals(person.block(), design.roster().block()[unit]);
        assertEquals(person.arm(), design.roster().arm()[unit]);
        assertEquals(person.subgroup(), design.subgroup(g));
      }
    }
  }

  @Test
  void numbersArmsAndBlocksInTheOrderOfTheirIds() {
    Design design = Persons.of(at(1, 7.5, 20), at(2, -3, 20), at(3, -3, -1)).design();
    assertArrayEquals(new double[] {-3, 7.5}, design.ids(Census.Key.BLOCK));
    assertArrayEquals(new double[] {-1, 20}, design.ids(Census.Key.ARM));
    assertArrayEquals(new int[] {0, 0, 1}, design.roster().block());
    assertArrayEquals(new int[] {1, 0, 1}, design.roster().arm());
  }

  @Test
  void refusesClustersInSeveralBlocksUnlessTheyAreNested() {
    Census census =
        Persons.of(at(5, 30, 0), at(6, 10, 1), at(5, 10, 0), at(6, 20, 0), at(7, 20, 1)).census();
    Design.Refusal refusal = new Design(census, false).refusal().orElseThrow();
    assertEquals(Problem.CLUSTER_IN_SEVERAL_BLOCKS, refusal.problem());
    assertArrayEquals(new double[] {5, 6}, refusal.clusters());
    assertArrayEquals(new double[] {10, 30}, refusal.blocks());

    Design nested = new Design(census, true);
    assertTrue(nested.refusal().isEmpty());
    assertArrayEquals(new double[] {5, 6, 6, 7, 5}, nested.ids(Census.Key.CLUSTER));
  }

  @Test
  void namesEachClusterWhoseArmVariesOnceEvenIfOnlyLostPersonsDiffer() {
    Persons persons =
        Persons.of(
            at(1, 10, 0),
            at(1, 10, 1),
            at(1, 10, 2),
            at(2, 10, 1),
            at(2, 10, NONE),
            at(3, 20, 0),
            at(3, 20, 1).with(Fate.NO_OUTCOME));
    Design.Refusal refusal = persons.design().refusal().orElseThrow();
    assertEquals(Problem.ARM_VARIES_IN_CLUSTER, refusal.problem());
    assertArrayEquals(new double[] {1, 3}, refusal.clusters());
    assertArrayEquals(new double[] {10, 20}, refusal.blocks());
  }

  @Test
  void keepsLostClustersButNotWeightlessOnes() {
    Design design =
        Persons.of(
                at(1, 0, 0), at(2, 0, 1).with(Fate.NO_OUTCOME),
                at(3, 5, 2).with(Fate.ZERO_WEIGHT), at(1, 5, 1).with(Fate.ZERO_WEIGHT))
            .design();
    assertTrue(design.refusal().isEmpty());
    assertArrayEquals(new double[] {1, 2}, design.ids(Census.Key.CLUSTER));
    assertArrayEquals(new double[] {0}, design.ids(Census.Key.BLOCK));
    assertArrayEquals(new double[] {0, 1}, design.ids(Census.Key.ARM));
  }

  @Test
  void takesEachRowAsAClusterWhereThereIsNoSuchColumn() {
    Census census = Persons.of(at(8, 2, 0), at(9, 1, 1), at(7, 2, 1), at(6, 1, 0)).census();
    census.keys()[Census.Key.CLUSTER.code()] = new double[0];
    Design design = new Design(census, false);
    assertArrayEquals(new double[] {2, 4, 1, 3}, design.ids(Census.Key.CLUSTER));
    assertArrayEquals(new int[] {1, 0, 0, 1}, design.roster().arm());
  }

  @Test
  void refusesATableInWhichNoRowHasEveryKey() {
    Persons persons =
        Persons.of(at(NONE, 0, 0), at(1, NONE, 1), at(2, 0, NONE), at(3, 0, 1).in(NONE));
    assertEquals(Problem.NO_ROWS, persons.design().refusal().orElseThrow().problem());
  }

  @Test
  void refusesMoreThanTwoThousandEstimates() {
    Census one = Persons.of(at(1, 0, 0), at(2, 0, 1), at(3, 0, 2).in(1)).census();
    Counts counts = one.counts().get(0);
    Census most = new Census(3, one.keys(), Collections.nCopies(500, counts));
    Census more = new Census(3, one.keys(), Collections.nCopies(501, counts));
    assertTrue(new Design(most, false).refusal().isEmpty());
    assertEquals(
        Problem.TOO_MANY_ESTIMATES, new Design(more, false).refusal().orElseThrow().problem());
  }
}
