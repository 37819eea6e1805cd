package designate.design;

import static designate.design.Persons.Person.at;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import org.junit.jupiter.api.Test;

class LossesTest {
  private static final double NONE = Double.NaN;

  @Test
  void findsNoneInCompleteData() {
    Losses losses = Losses.of(Persons.simulated(Persons.THREE_ARMS, 1).design(), 0);
    assertEquals(List.of(), losses.rows());
    assertEquals(0, losses.byCovariates().length + losses.byOutcomes().length);
  }

  @Test
  void countsEachPersonOnceUnderTheFirstReason() {
    Persons persons =
        Persons.of(
            at(1, 0, 0),
            at(2, 0, 1),
            at(NONE, NONE, NONE).with(Fate.NO_OUTCOME),
            at(NONE, NONE, 1),
            at(NONE, 0, 1),
            at(1, NONE, 0).in(NONE),
            at(2, 0, 1).in(NONE).with(Fate.NO_COVARIATE),
            at(1, 0, 0).with(Fate.NO_WEIGHT),
            at(1, 0, 0).with(Fate.NO_OUTCOME),
            at(1, 0, 0).with(Fate.NO_OUTCOME),
            at(2, 0, 1).with(Fate.NO_OUTCOME),
            at(2, 0, 1).with(Fate.NO_COVARIATE),
            at(NONE, 0, 1).with(Fate.ZERO_WEIGHT));
    assertEquals(
        List.of(
            new Losses.Dropped(Census.Key.ARM, -1, 1),
            new Losses.Dropped(Census.Key.CLUSTER, 1, 2),
            new Losses.Dropped(Census.Key.BLOCK, 0, 1),
            new Losses.Dropped(Census.Key.SUBGROUP, 1, 1),
            new Losses.Dropped(Fate.NO_WEIGHT, 0, 1),
            new Losses.Dropped(Fate.NO_OUTCOME, 0, 2),
            new Losses.Dropped(Fate.NO_OUTCOME, 1, 1),
            new Losses.Dropped(Fate.NO_COVARIATE, 1, 1),
            new Losses.Dropped(Fate.ZERO_WEIGHT, 1, 1)),
        Losses.of(persons.design(), 0).rows());
  }

  @Test
  void blamesTheCovariatesForALostClusterOnlyIfTheyCouldHaveSavedIt() {
    Persons persons =
        Persons.of(
            at(0, 0, 0).with(Fate.NO_COVARIATE),
            at(0, 0, 0).in(1),
            at(1, 0, 0).with(Fate.NO_OUTCOME),
            at(1, 0, 0).in(1).with(Fate.NO_COVARIATE),
            at(2, 0, 1).with(Fate.NO_OUTCOME),
            at(3, 0, 1).with(Fate.NO_WEIGHT),
            at(4, 0, 1).with(Fate.ZERO_WEIGHT));
    Losses losses = Losses.of(persons.design(), 0);
    assertArrayEquals(new int[] {1}, losses.byCovariates());
    assertArrayEquals(new int[] {2, 3}, losses.byOutcomes());
  }
}
