package designate.planning;

import designate.inference.Scale;
import designate.numeric.Distributions;
import org.apache.commons.math3.analysis.UnivariateFunction;

/** Turns an effect on those who take up the treatment into a standardized effect of assignment. */
public sealed interface PlannedOutcome {
  /** Returns the effect of assignment, on the scale on which it is tested. */
  double ofAssignment(double effect);

  /** Returns the effect on those who take up the treatment, or NaN if none gives this one. */
  double ofTakers(double ofAssignment);

  /** Returns the share that assignment moves to take up the treatment. */
  double takeUp();

  /** Returns the standard deviation of persons on the scale of the test. */
  double deviation(double effect, double treatedShare);

  /**
   * Returns the noncentrality with which a t test of a mean would exclude a value as often.
   *
   * @param excluded no effect, or a margin
   * @param side 1 if the interval is to lie above that value, and -1 if below
   */
  default double shift(double effect, double excluded, double side, PlannedTest test) {
    return side
        * (ofAssignment(effect) - excluded)
        / test.standardError(deviation(effect, test.treatedShare()));
  }

  /** Returns that noncentrality in the test of no effect. */
  default double shift(double effect, PlannedTest test) {
    return shift(effect, 0, Math.signum(effect), test);
  }

  /** Returns the least effect, up or down, that has a noncentrality; NaN if there is none. */
  double effectOfShift(double shift, PlannedTest test, boolean up);

  /**
   * An outcome whose variance does not depend on the arm.
   *
   * @param spread its standard deviation within blocks
   * @param takeUp the share that assignment moves to take up the treatment
   */
  record Continuous(double spread, double takeUp) implements PlannedOutcome {
    @Override
    public double ofAssignment(double effect) {
      return takeUp * effect;
    }

    @Override
    public double deviation(double effect, double treatedShare) {
      return spread;
    }

    @Override
    public double ofTakers(double ofAssignment) {
      return ofAssignment / takeUp;
    }

    @Override
    public double effectOfShift(double shift, PlannedTest test, boolean up) {
      return ofTakers((up ? 1 : -1) * shift * test.standardError(spread));
    }
  }

  /** An outcome that is planned from the risk of an event. */
  sealed interface OfRisk extends PlannedOutcome permits Binary, CountedEvents, PlannedHazard {
    /** The steps in which the risks above or below the control arm's are searched. */
    int STEPS = 100;

    /** How near to 0 or 1 that search goes, as a share of the way. */
    double EDGE = 1e-9;

    /** Returns the risk without treatment. */
    double controlRisk();

    /** Returns the risk into which an effect turns the control arm's. */
    double riskAt(double effect);

    /** Returns the risk in the treated arm as a whole. */
    default double treatedRisk(double effect) {
      return controlRisk() + takeUp() * (riskAt(effect) - controlRisk());
    }

    /** Returns the effect that turns the control arm's risk into another. */
    double effectAt(double risk);

    @Override
    default double ofAssignment(double effect) {
      return effectAt(treatedRisk(effect));
    }

    @Override
    default double ofTakers(double ofAssignment) {
      double risk = controlRisk() + (riskAt(ofAssignment) - controlRisk()) / takeUp();
      return risk > EDGE && risk < 1 - EDGE ? effectAt(risk) : Double.NaN;
    }

    @Override
    default double effectOfShift(double shift, PlannedTest test, boolean up) {
      UnivariateFunction excess = risk -> shift(effectAt(risk), test) - shift;
      // A ratio's power falls again as a risk nears its limit, so walk out to the first crossing.
      double step = ((up ? 1 : 0) - controlRisk()) * (1 - EDGE) / STEPS;
      for (int i = 0; i < STEPS; i++) {
        double near = controlRisk() + i * step;
        double far = near + step;
        if (excess.value(far) >= 0) {
          return effectAt(Distributions.root(excess, Math.min(near, far), Math.max(near, far)));
        }
      }
      return Double.NaN;
    }
  }

  /**
   * A binary outcome. An effect is a difference on the scale's link, so the log of a ratio.
   *
   * @param controlRisk the risk without treatment
   * @param scale how two risks are compared
   * @param takeUp the share that assignment moves to take up the treatment
   * @param blockSpread the blocks' spread; their part of the variance is not within blocks
   */
  record Binary(double controlRisk, Scale scale, double takeUp, double blockSpread)
      implements OfRisk {
    @Override
    public double riskAt(double effect) {
      return scale.mean(scale.link(controlRisk) + effect);
    }

    @Override
    public double deviation(double effect, double treatedShare) {
      double variance =
          (1 - treatedShare) * personVariance(treatedRisk(effect))
              + treatedShare * personVariance(controlRisk);
      return Math.sqrt(variance / (1 + blockSpread * blockSpread));
    }

    double personVariance(double risk) {
      return risk * (1 - risk) * Math.pow(scale.slope(risk), 2);
    }

    @Override
    public double effectAt(double risk) {
      return scale.link(risk) - scale.link(controlRisk);
    }
  }
}
