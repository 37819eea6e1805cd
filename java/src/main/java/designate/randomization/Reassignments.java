package designate.randomization;

import designate.design.Comparison;

/** The assignments of a roster's clusters over which one arm is tested against the control. */
public interface Reassignments {
  /** Returns their number. */
  int count();

  /** Returns whether they are all that could have been drawn, and not a sample. */
  boolean exact();

  /** Returns the arm of each of the roster's units, or each cluster's sequence, under one. */
  int[] arms(int index);

  /** Returns whether they only exchange clusters between the two arms. */
  boolean pairwise();

  /** Returns whether a comparison would have the same clusters under all of them. */
  boolean keepClusters(Comparison comparison);
}
