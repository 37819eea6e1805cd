package designate.design;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

class RosterTest {
  private final Roster roster = new Roster(new int[] {0, 0, 1, 1}, new int[] {0, 1, 0, 2});

  @Test
  void findsWhereTheNearestListedAssignmentDiffers() {
    assertArrayEquals(new int[] {2, 3}, roster.differences(new int[] {1, 0, 2, 0, 0, 1, 2, 0}));
    assertArrayEquals(new int[0], roster.differences(new int[] {1, 0, 2, 0, 0, 1, 0, 2}));
  }

  @Test
  void aPermutationStaysWithinBlocks() {
    assertTrue(roster.isPermutedBy(new int[] {1, 0, 2, 0}));
    assertFalse(roster.isPermutedBy(new int[] {0, 2, 0, 1}));
  }
}
