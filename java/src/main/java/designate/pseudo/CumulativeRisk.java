package designate.pseudo;

/**
 * The risk of the event by a horizon: one less the Kaplan-Meier curve. Without censoring before the
 * horizon, the pseudo-outcome is the indicator of an event by then.
 *
 * @param horizon that time
 */
record CumulativeRisk(double horizon) implements PseudoOutcome {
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

  private double[] of(KaplanMeier curve) {
    double survival = curve.at(horizon);
    return curve.pseudoOutcomes(1 - survival, horizon, k -> survival);
  }
}
