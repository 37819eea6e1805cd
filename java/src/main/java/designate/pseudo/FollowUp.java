package designate.pseudo;

/**
 * How long an arm was followed, and the signs that this was not long enough.
 *
 * @param lastTime its last time, with or without the event
 * @param risk its risk by the horizon; NaN without one, or where it is not known
 * @param meanTime its mean time free of the event, or lost to it, up to the horizon, likewise
 * @param reachesHorizon whether its curve is known up to the horizon; true without one
 * @param reachesZero whether there is a horizon, and the curve has fallen to 0 by then
 * @param fewAtRisk the persons at risk at the horizon, if censoring has left few; else NaN
 * @param commonTime the time up to which the two arms' censoring is compared
 * @param meanFollowUp the arm's mean follow-up to that time, had no one had the event
 * @param censoredSooner whether that is much less than the other arm's
 */
public record FollowUp(
    double lastTime,
    double risk,
    double meanTime,
    boolean reachesHorizon,
    boolean reachesZero,
    double fewAtRisk,
    double commonTime,
    double meanFollowUp,
    boolean censoredSooner) {

  // With fewer persons at risk, the end of a curve is too rough to rely on.
  private static final int FEW_AT_RISK = 10;

  // One arm falls this short if it alone loses 30% of its persons, evenly over the time.
  private static final double SHORTER_FOLLOW_UP = 0.85;

  /** Returns the time up to which both arms have enough persons at risk, or else the horizon. */
  static double commonTime(OrderedRows control, OrderedRows treated, double horizon) {
    return Math.min(horizon, Math.min(lastWithEnough(control), lastWithEnough(treated)));
  }

  private static double lastWithEnough(OrderedRows arm) {
    int[] persons = arm.personsAtRisk();
    int level = arm.levels().count() - 1;
    while (level >= 0 && persons[level] < FEW_AT_RISK) {
      level--;
    }
    return level < 0 ? 0 : arm.levels().values()[level];
  }

  /** Returns the area under the reverse Kaplan-Meier curve, in which censoring is the event. */
  static double meanFollowUp(OrderedRows arm, double time) {
    return new KaplanMeier(arm.reversed()).areaTo(time);
  }

  static FollowUp of(
      OrderedRows arm,
      EventCurve curve,
      PseudoOutcome outcome,
      double common,
      double own,
      double other) {
    double horizon = outcome.horizon();
    boolean limited = Double.isFinite(horizon);
    boolean reachesZero = limited && curve.at(horizon) == 0;
    int before = arm.levels().before(horizon);
    int atRisk = 0;
    boolean censored = false;
    for (int i = 0; limited && i < arm.count(); i++) {
      atRisk += arm.level()[i] >= before ? 1 : 0;
      censored |= arm.level()[i] < before && !arm.ended(i);
    }
    boolean known = limited && curve.reaches(horizon);
    double area = known ? curve.areaTo(horizon) : Double.NaN;
    return new FollowUp(
        arm.levels().values()[arm.lastLevel()],
        known ? 1 - curve.at(horizon) : Double.NaN,
        outcome.kind() == PseudoOutcome.Kind.TIME_LOST ? horizon - area : area,
        known || !limited,
        reachesZero,
        censored && atRisk > 0 && atRisk < FEW_AT_RISK ? atRisk : Double.NaN,
        common,
        own,
        own < SHORTER_FOLLOW_UP * other);
  }
}
