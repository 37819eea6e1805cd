package designate.estimate;

import static designate.Checks.assertClose;
import static designate.Checks.assertProblem;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.moments.Clusters;
import designate.moments.Problem;
import org.junit.jupiter.api.Test;

class AssignmentTest {
  private final double[] weights = {1, 3, 2, 5, 1, 2};
  private final Clusters clusters = new Clusters(new int[] {2, 4}, weights, weights);
  private final Assignment assignment =
      new Assignment(clusters, new boolean[] {true, false, false, true, true, false});

  @Test
  void centresTreatmentOnEachBlocksWeightedShare() {
    assertArrayEquals(
        new double[] {0.75, -0.25, -0.6, 0.4, 0.4, -0.6}, assignment.centred(), 1e-15);
    assertEquals(1, assignment.cells().count(1));
    assertEquals(2, assignment.cells().count(3));
  }

  @Test
  void callsABlockSmallIfAnArmHasOneCluster() {
    assertTrue(assignment.isSmall(0));
    assertFalse(assignment.isSmall(1));
    assertEquals(1, assignment.smallBlocks());
  }

  @Test
  void contrastsABlocksWeightedMeansAndNoOtherClusters() {
    double[] values = {100, 200, 1, 6, 12, 3};
    assertClose((5 * 6 + 12) / 6.0 - (1 + 3) / 2.0, Contrast.ofBlock(assignment, 1).apply(values));
    assertEquals(0, Contrast.ofBlock(assignment, 1).at(0));
  }

  @Test
  void leavesExactZerosWhereAnArmsValuesAreTied() {
    double[] tied = {0.1, 1e9 / 3, 1e9 / 3, 0.1, 0.1, 1e9 / 3};
    assertArrayEquals(new double[6], assignment.cells().residuals(tied));
  }

  @Test
  void refusesABlockWithOneArmAndAnAssignmentOfTheWrongLength() {
    boolean[] treated = {true, true, false, true, true, false};
    assertProblem(Problem.BLOCK_LACKS_ARM, () -> new Assignment(clusters, treated));
    assertThrows(IllegalArgumentException.class, () -> new Assignment(clusters, new boolean[5]));
  }
}
