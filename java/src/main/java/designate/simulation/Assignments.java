package designate.simulation;

import designate.randomization.BlockedDraws;
import java.util.function.IntConsumer;

/**
 * The assignments over which a result is averaged: all of them if they are few enough, else random
 * ones. Each depends only on its index and the seed.
 */
public final class Assignments {
  private final BlockedDraws draws;

  /**
   * Lists the assignments with a given number treated in each block, if there are at most draws.
   */
  public Assignments(int[] clustersPerBlock, int[] treatedPerBlock, int draws, long seed) {
    this.draws = new BlockedDraws(clustersPerBlock, treatedPerBlock, draws, seed);
  }

  /** Returns the number of assignments. */
  public int count() {
    return draws.count();
  }

  /** Returns whether these are all the assignments, each once. */
  public boolean exact() {
    return draws.exact();
  }

  /** Returns the number of steps into which a task over these assignments is cut. */
  int steps() {
    return draws.steps();
  }

  /** Runs an action on the index of each assignment of a step. */
  void forStep(int step, IntConsumer action) {
    draws.forStep(step, action);
  }

  /** Returns which clusters one assignment treats. */
  public boolean[] get(int index) {
    return draws.get(index);
  }
}
