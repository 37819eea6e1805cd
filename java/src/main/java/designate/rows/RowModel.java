package designate.rows;

import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import java.util.List;

/**
 * A pass over the rows that replaces the outcomes, after which the rest is an ordinary fit. It sees
 * every row, with or without an outcome, and any covariate columns that it asks for.
 */
public abstract class RowModel {
  /**
   * Outcomes that later passes reduce together.
   *
   * @param plan their clusters
   * @param columns each one's value in every row of the table, with NaN for a row left out
   */
  record Measure(SamplePlan plan, List<double[]> columns) {}

  RowModel() {}

  /** Returns the columns that must be kept with the rows. */
  CovariateColumns predictors() {
    return new CovariateColumns(new int[0], new int[0], new int[0]);
  }

  /** Returns the design with the rows that this model analyses, given that with the outcomes. */
  Design design(KeptRows kept, Design observed, Needs needs) {
    return observed;
  }

  /** Makes the new outcomes, for the design that {@link #design} returned. */
  abstract List<Measure> make(KeptRows kept, Design design, Needs needs);

  /** Joins the new outcomes' samples into one for each of the table's measures and subgroups. */
  abstract List<Sample> joined(List<Sample> made);
}
