package designate.bridge;

import designate.design.Sample;
import designate.moments.Spread;
import designate.numeric.Vectors;
import designate.outcomes.IndexStability;
import designate.outcomes.OutcomeIndex;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.util.MathArrays;

/** The request for an index of several outcomes. */
final class OutcomeRequests {
  private OutcomeRequests() {}

  /**
   * Standardizes an index's parts, by the control arm and by all arms. A sample after theirs asks
   * for inverse-covariance weights.
   */
  static Message index(Message request) {
    List<Sample> samples = SampleMessages.samples(request);
    int control = request.integer("control");
    List<Sample> parts = samples.subList(0, request.integer("parts"));
    double[] persons = Message.column(samples, part -> part.moments().clusters().persons());
    double completeShare =
        samples.size() > parts.size()
            ? persons[parts.size()] / StatUtils.mean(persons, 0, parts.size())
            : Double.POSITIVE_INFINITY;
    Message byControl = standardized(samples, parts, arm -> arm == control);
    boolean unstable =
        new IndexStability(parts, control).unstable(byControl.numbers("weight"), completeShare);
    return new Message()
        .put("control", byControl)
        .put("all", standardized(samples, parts, arm -> true))
        .put("persons", Arrays.copyOf(persons, parts.size()))
        .put("unstable", unstable);
  }

  private static Message standardized(List<Sample> samples, List<Sample> parts, IntPredicate arms) {
    List<Spread> spreads = parts.stream().map(part -> OutcomeIndex.spread(part, arms)).toList();
    double[] deviations = Message.column(spreads, OutcomeIndex::deviation);
    double[] weights =
        samples.size() > deviations.length
            ? OutcomeIndex.inverseCovarianceWeights(
                samples.get(deviations.length), arms, deviations)
            : Vectors.filled(deviations.length, 1.0 / deviations.length);
    return new Message()
        .put("mean", Message.column(spreads, Spread::mean))
        .put("sd", deviations)
        .put("weight", weights)
        .put("multiplier", MathArrays.ebeDivide(weights, deviations));
  }
}
