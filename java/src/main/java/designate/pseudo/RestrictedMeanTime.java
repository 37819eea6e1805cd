package designate.pseudo;

/**
 * The mean time free of the event up to a horizon: the area under the Kaplan-Meier curve. Without
 * censoring before the horizon, the pseudo-outcome is the lesser of a row's time and the horizon.
 *
 * @param horizon that time
 */
record RestrictedMeanTime(double horizon) implements PseudoOutcome {
  @Override
  public Kind kind() {
    return Kind.MEAN_TIME;
  }

  @Override
  public double[][] ofArms(OrderedRows control, OrderedRows treated) {
    return new double[][] {
      of(EventCurve.known(new KaplanMeier(control), horizon)),
      of(EventCurve.known(new KaplanMeier(treated), horizon))
    };
  }

  @Override
  public double[] pooledScores(OrderedRows all) {
    return of(new KaplanMeier(all));
  }

  private double[] of(KaplanMeier curve) {
    double[] areas = curve.areasTo(horizon);
    return curve.pseudoOutcomes(areas[areas.length - 1], horizon, k -> -areas[k]);
  }
}
