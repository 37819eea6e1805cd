package designate.pseudo;

import java.util.stream.IntStream;

/**
 * The risk of the event by a horizon: one less the Kaplan-Meier curve. Without censoring before the
 * horizon, the pseudo-outcome is the indicator of an event by then.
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
      of(KaplanMeier.reaching(horizon, control)), of(KaplanMeier.reaching(horizon, treated))
    };
  }

  @Override
  public double[] pooledScores(OrderedRows all) {
    return of(new KaplanMeier(all));
  }

  // The last persons at risk stand for all those censored, and may happen to show no variance.
  @Override
  public double endStep(OrderedRows arm) {
    KaplanMeier curve = new KaplanMeier(arm);
    int level = Math.min(arm.levels().before(horizon), arm.lastLevel());
    int atRisk = arm.personsAtRisk()[level];
    boolean censored =
        IntStream.range(0, arm.count()).anyMatch(i -> arm.level()[i] < level && !arm.event()[i]);
    return censored && atRisk < ENOUGH_AT_RISK ? curve.after(level - 1) / atRisk : 0;
  }

  private double[] of(KaplanMeier curve) {
    double survival = curve.at(horizon);
    return curve.pseudoOutcomes(1 - survival, horizon, k -> survival);
  }
}
