package designate.planning;

import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * A time to an event, whose effect is the log of a hazard ratio. Persons vary as Cox's information
 * says at the true ratio, which under the null is Schoenfeld's formula. A cluster multiplies its
 * persons' hazard by a frailty, whose variance is the same in both arms.
 *
 * @param controlRisk the share of the control arm that is seen to have the event
 * @param takeUp the share that assignment moves to take up the treatment
 * @param blockSpread the blocks' spread; their part of the variance is not within blocks
 * @param values the clusters, whose ICC is that of having the event in the control arm
 */
record PlannedHazard(double controlRisk, double takeUp, double blockSpread, PlanningValues values)
    implements PlannedOutcome.OfRisk {
  private static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(32, 0, 1);

  // Beyond this cumulative hazard, no one is left at risk.
  private static final double EXHAUSTED = 30;

  private static double cumulativeHazard(double risk) {
    return Math.min(EXHAUSTED, -Math.log1p(-risk));
  }

  /** Returns the frailty's variance over the ICC of having the event, by the delta method. */
  static double frailtyPerIcc(double risk) {
    return risk / ((1 - risk) * Math.pow(cumulativeHazard(risk), 2));
  }

  @Override
  public double riskAt(double effect) {
    return -Math.expm1(-cumulativeHazard(controlRisk) * Math.exp(effect));
  }

  @Override
  public double effectAt(double risk) {
    return Math.log(cumulativeHazard(risk) / cumulativeHazard(controlRisk));
  }

  @Override
  public double deviation(double effect, double treatedShare) {
    double ofPersons = personVariance(Math.exp(ofAssignment(effect)), treatedShare);
    double icc = scoreIcc(ofPersons);
    // The design's standard error is for the ICC as it was given, and this puts in the scores' own.
    double clustering = clusterVariance(icc) / clusterVariance(values.icc());
    return Math.sqrt(ofPersons * clustering / (1 + blockSpread * blockSpread));
  }

  private double scoreIcc(double personVariance) {
    return Math.min(1, values.icc() * frailtyPerIcc(controlRisk) / personVariance);
  }

  // The power is one half where the effect is at the test's critical value. A t statistic that
  // varies less than usual moves away from that power faster.
  @Override
  public double shift(double effect, double excluded, double side, PlannedTest test) {
    double plain = OfRisk.super.shift(effect, excluded, side, test);
    double critical = test.critical();
    double fromDf = critical * critical / (2 * test.df());
    double spread = Math.sqrt((statisticVariance(effect, excluded, test) + fromDf) / (1 + fromDf));
    return Math.max(0, critical + (plain - critical) / spread);
  }

  // Fewer events in an arm change both the estimate and its standard error. This is the variance
  // of their ratio by the delta method, in the two arms' log hazards; it is 1 under the null.
  private double statisticVariance(double effect, double excluded, PlannedTest test) {
    double treatedShare = test.treatedShare();
    double logRatio = ofAssignment(effect);
    double icc = scoreIcc(personVariance(Math.exp(logRatio), treatedShare));
    double inBlocks =
        1 - test.ofBlocks() / Math.pow(test.standardError(deviation(effect, treatedShare)), 2);
    double fromPersons = inBlocks * (1 - icc) * clusterVariance(0) / clusterVariance(icc);
    double[] risks = {controlRisk, Math.max(EDGE, treatedRisk(effect))};
    double[] shares = {1 - treatedShare, treatedShare};
    double allEvents = shares[0] * risks[0] + shares[1] * risks[1];
    double variance = 0;
    for (int arm = 0; arm < 2; arm++) {
      double ofEvents = fromPersons * shares[1 - arm] * risks[1 - arm] / allEvents;
      double elasticity = cumulativeHazard(risks[arm]) * (1 - risks[arm]) / risks[arm];
      double slope =
          Math.max(0, 1 + (2 * arm - 1) * (logRatio - excluded) * ofEvents * elasticity / 2);
      variance += (ofEvents + (1 - fromPersons) * shares[1 - arm]) * slope * slope;
    }
    return variance;
  }

  private double clusterVariance(double icc) {
    double variation = values.sizeVariation();
    return icc * (1 - values.betweenExplained()) * (1 + variation * variation)
        + (1 - icc) * (1 - values.withinExplained()) / values.size();
  }

  // p (1 - p) over one person's information, with the control arm's cumulative hazard as the clock.
  private double personVariance(double ratio, double treatedShare) {
    double end = Math.min(cumulativeHazard(controlRisk), EXHAUSTED / ratio);
    double information =
        RULE.integrate(
            part -> {
              double treated = ratio * Math.exp(-ratio * end * part);
              double control = Math.exp(-end * part);
              return treated * control / (treatedShare * treated + (1 - treatedShare) * control);
            });
    return 1 / (end * information);
  }
}
