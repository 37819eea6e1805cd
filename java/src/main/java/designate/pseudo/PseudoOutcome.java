package designate.pseudo;

/**
 * An effect that is not a difference of means, but a smooth function of the rows' shares of their
 * arms. Each row's outcome becomes its arm's value plus the derivative in that row's share. An
 * ordinary fit of that outcome then gives the estimate, its covariate adjustment and its variance.
 */
public interface PseudoOutcome {
  /** The effects that are estimated in this way. */
  enum Kind {
    /** The log of a hazard ratio. */
    HAZARD,
    /** The risk of an event by a horizon. */
    CUMULATIVE_RISK,
    /** The mean time free of an event, up to a horizon. */
    MEAN_TIME,
    /** The mean time lost to one of several causes, up to a horizon. */
    TIME_LOST,
    /** The win difference. */
    RANK;

    /** Returns the measure, where a horizon matters only to a risk and a mean time. */
    public PseudoOutcome upTo(double horizon) {
      return switch (this) {
        case HAZARD -> new HazardRatio();
        case CUMULATIVE_RISK -> new CumulativeRisk(horizon);
        case MEAN_TIME -> new RestrictedMeanTime(horizon);
        case TIME_LOST -> new TimeLost(horizon);
        case RANK -> new WinDifference();
      };
    }

    /** Returns whether the outcome is a time, with an indicator of the event. */
    public boolean isTimed() {
      return this != RANK;
    }

    /**
     * Returns whether each arm has a value of its own. If not, only the difference between two
     * arms' pseudo-outcomes means anything, and such differences do not add up across arms.
     */
    public boolean hasArmValues() {
      return this != HAZARD && this != RANK;
    }
  }

  /** Returns which measure this is. */
  Kind kind();

  /** Returns the time after which nothing counts. */
  default double horizon() {
    return Double.POSITIVE_INFINITY;
  }

  /**
   * Returns the pseudo-outcomes of the control rows and of the treated rows. Exchanging the arms
   * changes them by no more than a constant, so one call serves both directions.
   *
   * @throws designate.moments.DesignException if the effect is undefined
   */
  double[][] ofArms(OrderedRows control, OrderedRows treated);

  /** Returns scores that do not depend on the assignment, from the rows of all arms together. */
  double[] pooledScores(OrderedRows all);

  /** Returns what one event would do to an arm's value, if that rests on few persons; else 0. */
  default double endStep(OrderedRows arm) {
    return 0;
  }
}
