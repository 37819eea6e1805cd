package designate.design;

import static designate.Checks.assertClose;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import designate.design.Persons.Person;
import designate.inference.Options;
import designate.moments.ClusterMoments;
import designate.moments.Estimand;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class SamplePlanTest {
  // One cluster has no outcomes, and others lose persons for each reason.
  private final Persons persons =
      Persons.simulated(Persons.THREE_ARMS, 2)
          .map(p -> p.x() > 2.2 ? p.with(Fate.NO_COVARIATE) : p)
          .map(p -> p.weight() < 0.4 ? p.with(Fate.ZERO_WEIGHT) : p)
          .map(p -> p.cluster() == 97 || p.weight() > 2.2 ? p.with(Fate.NO_OUTCOME) : p);
  private final double[] ids = persons.design().ids(Census.Key.CLUSTER);

  @Test
  void givesEachSubgroupItsOwnClustersWithTheEstimandsWeights() {
    for (Estimand estimand : Estimand.values()) {
      List<Sample> samples = persons.samples(estimand, false, true);
      assertEquals(2, samples.size());
      for (int subgroup : new int[] {0, 1}) {
        Sample sample = samples.get(subgroup);
        Persons own = persons.used().where(p -> p.subgroup() == subgroup).weightedFor(estimand);
        ClusterMoments moments = sample.moments();
        assertEquals(own.distinct(Person::cluster).length, sample.units().length);
        for (int j = 0; j < sample.units().length; j++) {
          double id = ids[sample.units()[j]];
          Persons cluster = own.where(p -> p.cluster() == id);
          double weight = cluster.weight();
          assertEquals(cluster.all().size(), moments.clusters().sizes()[j]);
          assertClose(weight, moments.clusters().weights()[j]);
          assertClose(
              weight * weight / cluster.sum(Person::weight),
              moments.clusters().effectiveSizes()[j]);
          assertClose(cluster.sum(Person::y) / weight, moments.origin()[1] + moments.means()[1][j]);
        }
      }
    }
  }

  @Test
  void keepsApartTheWithinProductsOfBlocksThatHoldDifferentArms() {
    for (Estimand estimand : Estimand.values()) {
      Sample sample = persons.samples(estimand, false, true).get(1);
      Persons own = persons.used().where(p -> p.subgroup() == 1).weightedFor(estimand);
      for (int arm : new int[] {0, 1, 2}) {
        Persons inArm = own.where(p -> p.arm() == arm);
        assertClose(withinProduct(inArm), sample.within(arm)[1]);
        assertClose(
            withinProduct(inArm.where(p -> p.block() != 2)), sample.within(arm, b -> b != 2)[1]);
      }
    }
  }

  @Test
  void keepsEachBlocksWithinProductsForSlopesByBlock() {
    Sample sample = persons.samples(Estimand.INDIVIDUAL, true, true).get(0);
    for (int block : new int[] {0, 1, 2, 3}) {
      Persons own = persons.used().where(p -> p.subgroup() + p.arm() == 0 && p.block() == block);
      assertClose(withinProduct(own), sample.within(0, b -> b == block)[1]);
    }
  }

  @Test
  void sharesOneWithinMatrixInAnArmOnlyWhereNoComparisonSplitsIt() {
    Design complete = Persons.simulated(new int[][] {{2, 2, 2}, {2, 3, 2}}, 1).design();
    assertEquals(6, matrices(complete, Estimand.CLUSTER, false));
    assertEquals(12, matrices(complete, Estimand.CLUSTER, true));
    assertEquals(12, matrices(complete, Estimand.BLOCK, false));
  }

  private static int matrices(Design design, Estimand estimand, boolean byBlock) {
    Needs needs = new Needs(false, estimand, byBlock, null, false, Options.defaults());
    return new SamplePlan(design, 0, needs).sliceFirsts().length;
  }

  @Test
  void enrolsEveryoneButTheWeightless() {
    Enrolment enrolment = persons.samples(Estimand.INDIVIDUAL, false, true).get(0).enrolment();
    Persons own = persons.where(p -> p.subgroup() == 0 && p.fate() != Fate.ZERO_WEIGHT);
    assertArrayEquals(countByCluster(own), enrolment.assigned());
    assertArrayEquals(
        countByCluster(own.where(p -> p.fate() == Fate.NO_OUTCOME)), enrolment.lost());
    assertArrayEquals(
        countByCluster(own.where(p -> p.fate() == Fate.NO_COVARIATE)), enrolment.leftOut());
  }

  private double[] countByCluster(Persons some) {
    return Arrays.stream(ids).map(id -> some.where(p -> p.cluster() == id).all().size()).toArray();
  }

  private static double withinProduct(Persons some) {
    double sum = 0;
    for (Persons cluster : some.groups()) {
      double meanX = cluster.sum(Person::x) / cluster.weight();
      double meanY = cluster.sum(Person::y) / cluster.weight();
      sum += cluster.sum(p -> (p.x() - meanX) * (p.y() - meanY));
    }
    return sum;
  }
}
