package designate.randomization;

import java.util.List;

/** Some outcomes on the same rows, ready to be fitted again under any assignment. */
public interface Refits {
  /** Returns the number of units in one fit, by which the work is measured. */
  int units();

  /** Returns whether every assignment has the fit's own clusters, and so its within matrix. */
  boolean steady();

  /** Returns each outcome's statistic under one of some {@link Reassignments}. */
  NullStatistic[] under(int[] arms);

  /** Sets the actual assignment's statistics among others, given by outcome and by assignment. */
  List<NullDistribution> distributions(NullStatistic[][] statistics, boolean exact);
}
