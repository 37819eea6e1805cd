package designate.pseudo;

import java.util.stream.IntStream;

/**
 * The risk of the event by a horizon: one less the Kaplan-Meier curve or, if other events compete,
 * its cumulative incidence. Without censoring before the horizon, the pseudo-outcome is the
 * indicator of an event by then.
 *
 * @param horizon that time
 */
record CumulativeRisk(double horizon) implements PseudoOutcome {
  private static final int ENOUGH_AT_RISK = 5;

  @Override
  public Kind kind() {
    return Kind.CUMULATIVE_RISK;
  }

  @Override
  public double[][] ofArms(OrderedRows control, OrderedRows treated) {
    return new double[][] {
      EventCurve.known(EventCurve.of(control), horizon).risks(horizon),
      EventCurve.known(EventCurve.of(treated), horizon).risks(horizon)
    };
  }

  @Override
  public double[] pooledScores(OrderedRows all) {
    return EventCurve.of(all).risks(horizon);
  }

  // The last persons at risk stand for all those censored, and may happen to show no variance.
  @Override
  public double endStep(OrderedRows arm) {
    KaplanMeier curve = new KaplanMeier(arm.withAnyEvent());
    int level = Math.min(arm.levels().before(horizon), arm.lastLevel());
    int atRisk = arm.personsAtRisk()[level];
    boolean censored =
        IntStream.range(0, arm.count()).anyMatch(i -> arm.level()[i] < level && !arm.ended(i));
    return censored && atRisk < ENOUGH_AT_RISK ? curve.after(level - 1) / atRisk : 0;
  }
}
