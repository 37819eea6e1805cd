package designate.planning;

import designate.inference.FewEvents;
import designate.inference.Scale;
import designate.numeric.Distributions;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Beta;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/**
 * A binary outcome in a trial without periods. An arm's count of events is skewed, sets its
 * standard error too, and may be so low that the analysis adds to that error or has no ratio. So
 * the test is summed over the two arms' counts, each taken as beta-binomial.
 *
 * @param risks the outcome
 * @param persons the persons analysed
 */
record CountedEvents(PlannedOutcome.Binary risks, double persons) implements PlannedOutcome.OfRisk {
  private static final double NEARLY_CERTAIN = 1 - 1e-14;

  // A count, its chance, and the mean and the estimated variance that it gives on the link's scale.
  private record Count(double chance, double linked, double variance, boolean constant) {}

  @Override
  public double controlRisk() {
    return risks.controlRisk();
  }

  @Override
  public double takeUp() {
    return risks.takeUp();
  }

  @Override
  public double riskAt(double effect) {
    return risks.riskAt(effect);
  }

  @Override
  public double effectAt(double risk) {
    return risks.effectAt(risk);
  }

  @Override
  public double deviation(double effect, double treatedShare) {
    return risks.deviation(effect, treatedShare);
  }

  @Override
  public double shift(double effect, double excluded, double side, PlannedTest test) {
    double treatedShare = test.treatedShare();
    double critical = test.critical();
    // The estimated variance has noise of its own, which blurs the critical value.
    double noise = Math.min(1, critical / Math.sqrt(2 * test.df()));
    double designEffect =
        Math.pow(test.withinBlocks().standardError(), 2)
            * treatedShare
            * (1 - treatedShare)
            * persons
            / (1 + Math.pow(risks.blockSpread(), 2));
    double most =
        Math.max(
            controlRisk() * (1 - controlRisk()), treatedRisk(effect) * (1 - treatedRisk(effect)));
    // A little more keeps the sum smooth where counts are so high that only some are taken.
    double smoothing = Math.min(0.2, Math.sqrt(designEffect * persons * most) / 40);
    double blur = Math.hypot(smoothing, noise * Math.sqrt(lopsidedness(effect, treatedShare)));
    List<Count> treated = counts(treatedShare * persons, treatedRisk(effect), designEffect);
    double rejects = 0;
    for (Count control : counts((1 - treatedShare) * persons, controlRisk(), designEffect)) {
      for (Count other : treated) {
        double difference = other.linked() - control.linked();
        double variance = other.variance() + control.variance() + test.ofBlocks();
        double statistic = side * (difference - excluded) / Math.sqrt(variance);
        // An outcome that is the same for everyone has no interval.
        if (Double.isFinite(statistic) && !(difference == 0 && control.constant())) {
          double spread = Math.sqrt(blur * blur + test.ofBlocks() / variance);
          rejects +=
              control.chance()
                  * other.chance()
                  * Distributions.lowerNormal((statistic - critical) / spread);
        }
      }
    }
    // A normal statistic with this mean would reject as often.
    double deviate = Distributions.normalQuantile(Math.min(rejects, NEARLY_CERTAIN));
    return Math.max(0, critical + deviate * Math.hypot(1, Math.hypot(smoothing, noise)));
  }

  // The variance of the estimated variance, over what it would be if the arms' persons varied
  // alike.
  private double lopsidedness(double effect, double share) {
    double control = share * risks.personVariance(controlRisk());
    double treated = (1 - share) * risks.personVariance(treatedRisk(effect));
    return (share * control * control + (1 - share) * treated * treated)
        / Math.pow(control + treated, 2)
        / (Math.pow(share, 3) + Math.pow(1 - share, 3));
  }

  private List<Count> counts(double inArm, double risk, double designEffect) {
    // Covariates can leave less than binomial variance, as more persons would.
    double trials = Math.rint(inArm / Math.min(1, designEffect));
    double excess = Math.max(1e-4, Math.min(designEffect, 0.9 * trials) - 1);
    double shape = (trials - 1) / excess - 1;
    double binomial = trials * risk * (1 - risk);
    double spread = Math.sqrt((1 + excess) * binomial);
    double last = Math.min(trials, trials * risk + 8 * spread + 3);
    // Every count is taken near the two ends, and fewer where the chances change slowly.
    DoubleUnaryOperator step =
        x -> Math.max(1, Math.floor(Math.min(spread, Math.min(x, trials - x)) / 4));
    double first = Math.max(0, Math.floor(trials * risk - 8 * spread - 3));
    double[] taken =
        DoubleStream.iterate(first, x -> x <= last, x -> x + step.applyAsDouble(x)).toArray();
    double[] logs = new double[taken.length];
    for (int i = 0; i < taken.length; i++) {
      double x = taken[i];
      double width = (x + step.applyAsDouble(x) - (i == 0 ? x - 1 : taken[i - 1])) / 2;
      logs[i] =
          Math.log(width)
              + Beta.logBeta(x + shape * risk, trials - x + shape * (1 - risk))
              - Beta.logBeta(x + 1, trials - x + 1);
    }
    double most = StatUtils.max(logs);
    double[] chances =
        MathArrays.normalizeArray(
            Arrays.stream(logs).map(log -> Math.exp(log - most)).toArray(), 1);
    // The clusters' part of the variance shows only in pairs of events. Its estimate is unbiased.
    double[] pairs = Arrays.stream(taken).map(x -> pairs(x, trials)).toArray();
    double expected = Vectors.dot(chances, pairs);
    double perPair = expected > 0 ? excess * binomial / (trials * (trials - 1) * expected) : 0;
    return IntStream.range(0, taken.length)
        .mapToObj(i -> count(chances[i], taken[i] / trials, trials, inArm, perPair * pairs[i]))
        .toList();
  }

  private static double pairs(double events, double trials) {
    return events * (events - 1) * (trials - events) * (trials - events - 1);
  }

  private Count count(double chance, double mean, double trials, double inArm, double ofClusters) {
    double variance = mean * (1 - mean) / (trials - 1) + ofClusters;
    Scale scale = risks.scale();
    boolean few = scale == Scale.DIFFERENCE && FewEvents.areFew(mean * inArm, inArm);
    return new Count(
        chance,
        scale.link(mean),
        variance * Math.pow(scale.slope(mean), 2) + (few ? 1 / (inArm * inArm) : 0),
        mean == 0 || mean == 1);
  }
}
