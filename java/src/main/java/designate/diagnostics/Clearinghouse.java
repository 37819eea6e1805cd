package designate.diagnostics;

/**
 * The What Works Clearinghouse's rules for attrition and for baseline equivalence. The boundaries
 * are a public transcription of its Standards Handbook, version 4.0, Table II.1.
 */
public final class Clearinghouse {
  // The largest tolerable difference between arms, in points, at each whole overall percent.
  private static final double[] CAUTIOUS = {
    5.7, 5.8, 5.9, 5.9, 6.0, 6.1, 6.2, 6.3, 6.3, 6.3, 6.3, 6.2, 6.2, 6.1, 6.0, 5.9, 5.9, 5.8, 5.7,
    5.5, 5.4, 5.3, 5.2, 5.1, 4.9, 4.8, 4.7, 4.5, 4.4, 4.3, 4.1, 4.0, 3.8, 3.6, 3.5, 3.3, 3.2, 3.1,
    2.9, 2.8, 2.6, 2.5, 2.3, 2.1, 2.0, 1.8, 1.6, 1.5, 1.3, 1.2, 1.0, 0.9, 0.7, 0.6, 0.4, 0.3, 0.2,
    0.0
  };
  private static final double[] OPTIMISTIC = {
    10.0, 10.1, 10.2, 10.3, 10.4, 10.5, 10.7, 10.8, 10.9, 10.9, 10.9, 10.9, 10.9, 10.8, 10.8, 10.7,
    10.6, 10.5, 10.3, 10.2, 10.0, 9.9, 9.7, 9.5, 9.4, 9.2, 9.0, 8.8, 8.6, 8.4, 8.2, 8.0, 7.8, 7.6,
    7.4, 7.2, 7.0, 6.7, 6.5, 6.3, 6.0, 5.8, 5.6, 5.3, 5.1, 4.9, 4.6, 4.4, 4.2, 3.9, 3.7, 3.5, 3.2,
    3.0, 2.8, 2.6, 2.3, 2.1, 1.9, 1.6, 1.4, 1.1, 0.9, 0.7, 0.5, 0.3
  };
  private static final double ROUNDING = 1e-9;

  private Clearinghouse() {}

  /** How a standardized difference at baseline stands. */
  public enum Equivalence {
    /** It is at most 0.05. */
    EQUIVALENT,
    /** It is at most 0.25. */
    NEEDS_ADJUSTMENT,
    /** It is larger. */
    NOT_EQUIVALENT,
    /** It could not be computed. */
    UNKNOWN
  }

  /**
   * Attrition beside one boundary.
   *
   * @param limit the largest tolerable difference between the arms' shares; NaN if none is
   * @param within whether the difference is no larger
   */
  public record Boundary(double limit, boolean within) {}

  /** Holds attrition against the cautious boundary. */
  public static Boundary cautious(Attrition attrition) {
    return against(CAUTIOUS, attrition);
  }

  /** Holds attrition against the optimistic boundary. */
  public static Boundary optimistic(Attrition attrition) {
    return against(OPTIMISTIC, attrition);
  }

  private static Boundary against(double[] limits, Attrition attrition) {
    int percent = (int) Math.round(100 * attrition.overall());
    double limit = percent < limits.length ? limits[percent] / 100 : Double.NaN;
    return new Boundary(
        limit, Math.abs(attrition.treated() - attrition.control()) <= limit + ROUNDING);
  }

  /** Returns Cox's index of two shares. It is infinite if an arm has no one of some kind. */
  static double coxIndex(double control, double treated) {
    return (logOdds(treated) - logOdds(control)) / 1.65;
  }

  private static double logOdds(double share) {
    return Math.log(share < ROUNDING ? 0 : share) - Math.log(share > 1 - ROUNDING ? 0 : 1 - share);
  }

  /** Classifies a standardized difference, which for a binary variable is Cox's index. */
  public static Equivalence equivalence(double standardized) {
    double size = Math.abs(standardized) - ROUNDING;
    if (Double.isNaN(size)) {
      return Equivalence.UNKNOWN;
    }
    return size <= 0.05
        ? Equivalence.EQUIVALENT
        : size <= 0.25 ? Equivalence.NEEDS_ADJUSTMENT : Equivalence.NOT_EQUIVALENT;
  }
}
