package designate.rows;

import designate.design.Fate;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import org.apache.commons.math3.util.MathArrays;

/** A range of rows as its layout reads it: each row's group, weight and fate, and its values. */
final class Rows {
  static final byte USED = Fate.USED.code();

  private final RowLayout layout;
  private final RowRange range;
  private final double[] weights;
  private final byte[][] fates;
  private int[] groups = {};
  private byte[] shared = {};
  private int[] built = {};
  private double[][] covariates = {};

  Rows(RowLayout layout, RowRange range) {
    this.layout = layout;
    this.range = range;
    fates = new byte[layout.measures().length][];
    double[] given = range.numbers(layout.weight());
    int factor = Math.max(layout.exposure(), layout.trials());
    weights = factor < 0 ? given : Vectors.product(given, range.numbers(factor));
  }

  /** Returns the fates that do not depend on the outcome. */
  byte[] sharedFates() {
    if (shared.length == 0) {
      shared = new byte[range.rows()];
      range.markMissing(layout.required(), shared, Fate.NO_COVARIATE.code());
      if (isWeighted()) {
        markWeightless(range.numbers(layout.weight()));
      }
    }
    return shared;
  }

  private void markWeightless(double[] given) {
    for (int i = 0; i < weights.length; i++) {
      if (!(weights[i] > 0 && weights[i] < Double.POSITIVE_INFINITY && given[i] > 0)
          && groups()[i] >= 0) {
        DesignException.throwIf(
            given[i] < 0 || Double.isInfinite(weights[i]), Problem.INVALID_VALUE);
        shared[i] = (weights[i] == 0 || given[i] == 0 ? Fate.ZERO_WEIGHT : Fate.NO_WEIGHT).code();
      }
    }
  }

  RowRange range() {
    return range;
  }

  /** Returns each row's group, or -1 outside the subset. */
  int[] groups() {
    if (groups.length == 0) {
      groups = range.groupBuffer();
      if (layout.rowsAreGroups()) {
        int[] chosen = range.codes(layout.subset());
        int first = range.first();
        for (int i = 0; i < groups.length; i++) {
          groups[i] = chosen[i] == 1 ? first + i : -1;
        }
      } else {
        range.copyGroups(groups);
      }
    }
    return groups;
  }

  /** Returns each row's total weight, with its exposure or its persons. */
  double[] weights() {
    return weights;
  }

  /** Returns whether any row can have a weight other than 1. */
  boolean isWeighted() {
    return Math.max(layout.weight(), Math.max(layout.exposure(), layout.trials())) >= 0;
  }

  /** Returns whether a row stands for several persons. */
  boolean areShared() {
    return layout.trials() >= 0;
  }

  /** Returns the persons that each row stands for, which is NaN if that is missing. */
  double[] persons() {
    return range.numbers(layout.trials());
  }

  /** Returns each row's fate. The array may be shared. */
  byte[] fates(int measure) {
    if (fates[measure] == null) {
      fates[measure] = findFates(measure);
    }
    return fates[measure];
  }

  private byte[] findFates(int measure) {
    int[] needed = Arrays.copyOf(layout.measures()[measure], layout.measures()[measure].length + 1);
    needed[needed.length - 1] = layout.trials();
    boolean gaps = false;
    for (int input : needed) {
      gaps |= range.hasGaps(input);
    }
    if (!gaps) {
      return sharedFates();
    }
    byte[] own = sharedFates().clone();
    range.markMissing(needed, own, Fate.NO_OUTCOME.code());
    return own;
  }

  /** Returns a measure's outcome as it was given. */
  double[] given(int measure, int outcome) {
    return range.numbers(layout.measures()[measure][outcome]);
  }

  /** Returns a measure's outcome as it is analysed: over the exposure or the persons, if any. */
  double[] outcome(int measure, int outcome) {
    int divisor = Math.max(layout.exposure(), layout.trials());
    return divisor < 0
        ? given(measure, outcome)
        : MathArrays.ebeDivide(given(measure, outcome), range.numbers(divisor));
  }

  /** Returns some covariate columns, which the next measure need not build again. */
  double[][] covariates(int[] wanted) {
    if (!Arrays.equals(built, wanted)) {
      built = wanted;
      covariates = layout.covariates().of(range, wanted);
    }
    return covariates;
  }

  /** Returns some covariate columns followed by a measure's outcomes. */
  double[][] withOutcomes(int[] wanted, int measure) {
    int outcomes = layout.measures()[measure].length;
    double[][] columns = Arrays.copyOf(covariates(wanted), wanted.length + outcomes);
    for (int k = 0; k < outcomes; k++) {
      columns[wanted.length + k] = outcome(measure, k);
    }
    return columns;
  }
}
