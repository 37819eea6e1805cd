package designate.pseudo;

/**
 * The log of the marginal hazard ratio, from Cox's (1972) model with treatment alone. A row's
 * derivative is its weighted dfbeta over its share.
 */
final class HazardRatio implements PseudoOutcome {
  @Override
  public Kind kind() {
    return Kind.HAZARD;
  }

  @Override
  public double[][] ofArms(OrderedRows control, OrderedRows treated) {
    PartialLikelihood likelihood = new PartialLikelihood(control, treated);
    double logRatio = likelihood.maximize();
    return new double[][] {
      Derivatives.centredAt(0, likelihood.signedDerivatives(0, logRatio), control),
      Derivatives.centredAt(logRatio, likelihood.signedDerivatives(1, logRatio), treated)
    };
  }

  /** Returns the log-rank scores: the event, less the cumulative hazard at the row's time. */
  @Override
  public double[] pooledScores(OrderedRows all) {
    KaplanMeier curve = new KaplanMeier(all);
    double[] cumulative = new double[all.levels().count()];
    for (int k = 0; k < cumulative.length; k++) {
      cumulative[k] = (k == 0 ? 0 : cumulative[k - 1]) + curve.hazard(k);
    }
    double[] scores = new double[all.count()];
    for (int i = 0; i < scores.length; i++) {
      scores[i] = (all.event()[i] ? 1 : 0) - cumulative[all.level()[i]];
    }
    return Derivatives.centredAt(0, scores, all);
  }
}
