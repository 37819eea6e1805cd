package designate.pseudo;

import designate.moments.DesignException;
import designate.moments.Problem;

/** The share of an arm that has not had the event, over time. */
interface EventCurve {
  /** Returns Kaplan and Meier's curve, or Aalen and Johansen's if other events compete. */
  static EventCurve of(OrderedRows rows) {
    return rows.competing().length == 0 ? new KaplanMeier(rows) : new AalenJohansen(rows);
  }

  /** Returns the share after a level. */
  double after(int level);

  /** Returns the share at a time. */
  double at(double time);

  /** Returns whether someone was followed to a time, or no one was left before it. */
  boolean reaches(double time);

  /** Returns the area under the curve up to a horizon. */
  double areaTo(double horizon);

  /** Returns the risk by a horizon, plus its derivative in each row's share. */
  double[] risks(double horizon);

  /** Returns a curve, which must be known up to a horizon. */
  static <T extends EventCurve> T known(T curve, double horizon) {
    DesignException.throwIf(!curve.reaches(horizon), Problem.HORIZON_PAST_FOLLOW_UP);
    return curve;
  }
}
