package designate.bridge;

import designate.design.ArmPairs;
import designate.design.Completion;
import designate.design.Counts;
import designate.design.Enrolment;
import designate.design.Roster;
import designate.design.Sample;
import designate.moments.ClusterMoments;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.Estimand;
import designate.moments.HajekWeights;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.util.MathArrays;

/**
 * Samples as R holds them, and as saved fits do. A vector as long as the clusters is left out where
 * it has its usual values.
 */
final class SampleMessages {
  private SampleMessages() {}

  static Message write(ClusterMoments moments) {
    Clusters clusters = moments.clusters();
    Message message =
        new Message()
            .put("clusters_per_block", clusters.countsByBlock())
            .put("covariates", moments.covariates())
            .put("origin", moments.origin())
            .put("means", moments.means())
            .put("within", moments.within());
    putUnless(isAll(clusters.sizes(), 1), message, "size", clusters.sizes());
    putUnless(areSizes(clusters.weights(), clusters), message, "weight", clusters.weights());
    double[] effective = clusters.effectiveSizes();
    putUnless(areSizes(effective, clusters), message, "effective_size", effective);
    double[] squares = moments.outcomeSquares();
    putUnless(isAll(squares, 0), message, "outcome_squares", squares);
    HajekWeights hajek = clusters.hajek();
    if (hajek.weights().length > 0 || hajek.finding() != HajekWeights.Finding.NOTHING) {
      message.put(
          "hajek", new Message().put("weights", hajek.weights()).put("finding", hajek.finding()));
    }
    ClusterProducts products = moments.products();
    return products == null ? message : message.put("products", products.packed());
  }

  static Message holding(ClusterMoments moments) {
    return new Message().put("moments", write(moments));
  }

  private static void putUnless(boolean usual, Message message, String name, double[] values) {
    if (!usual) {
      message.put(name, values);
    }
  }

  private static boolean areSizes(double[] values, Clusters clusters) {
    return Arrays.equals(values, clusters.sizes());
  }

  private static boolean isAll(double[] values, double usual) {
    int rest = values.length - 1;
    return rest < 0 || (values[0] == usual && Arrays.equals(values, 0, rest, values, 1, rest + 1));
  }

  static ClusterMoments moments(Message holder) {
    Message message = holder.message("moments");
    int[] perBlock = message.integers("clusters_per_block");
    int count = Arrays.stream(perBlock).sum();
    double[] sizes = message.numbersOr("size", () -> Vectors.filled(count, 1));
    double[] origin = message.numbers("origin");
    return new ClusterMoments(
        new Clusters(perBlock, sizes, message.numbersOr("weight", () -> sizes))
            .withEffectiveSizes(message.numbersOr("effective_size", () -> sizes))
            .with(message.has("hajek") ? hajek(message.message("hajek")) : HajekWeights.OWN),
        message.integer("covariates"),
        origin,
        message.vectors("means"),
        message.vectors("within"),
        message.numbersOr("outcome_squares", () -> new double[count]),
        message.has("products")
            ? new ClusterProducts(origin.length, message.vectors("products"))
            : null);
  }

  private static HajekWeights hajek(Message message) {
    return new HajekWeights(
        message.numbers("weights"), message.choice("finding", HajekWeights.Finding.class));
  }

  static Message write(Roster roster) {
    return new Message().put("per_block", roster.perBlock()).put("arm", roster.arm());
  }

  /** Returns the roster of a request, which must not be that of a trial over time. */
  static Roster roster(Message request) {
    DesignException.throwIf(TimelineMessages.isOverTime(request), Problem.NOT_FOR_PERIODS);
    return readRoster(request.message("roster"));
  }

  static Roster readRoster(Message message) {
    int[] perBlock = message.integers("per_block");
    int[] arm = message.integers("arm");
    int[] block = new int[arm.length];
    int from = 0;
    for (int b = 0; b < perBlock.length; b++) {
      Arrays.fill(block, from, from + perBlock[b], b);
      from += perBlock[b];
    }
    return new Roster(block, arm);
  }

  static Message write(Sample sample) {
    Sample.Totals totals = sample.totals();
    Message message =
        new Message()
            .put("moments", write(sample.moments()))
            .put("part_arm", sample.slices().arm())
            .put("part_block", sample.slices().block())
            .put("estimand", sample.estimand())
            .put("weights_cancel", sample.weightsCancel())
            .put("low", totals.range().low())
            .put("high", totals.range().high())
            .put("binary", totals.range().binary())
            .put("events", totals.events())
            .put("exposures", totals.exposures());
    if (sample.units().length < sample.roster().arm().length) {
      message.put("units", sample.units());
    }
    ArmPairs pairs = sample.pairs();
    if (pairs != null) {
      message.put("pseudo", PseudoMessages.write(pairs));
    }
    Completion completion = sample.completion();
    if (completion != null) {
      message.put("completion", ResponseMessages.write(completion));
    }
    Enrolment losses = sample.losses();
    return losses == null
        ? message
        : message.put(
            "losses",
            write(losses.roster())
                .put("assigned", losses.assigned())
                .put("lost", losses.lost())
                .put("left_out", losses.leftOut()));
  }

  static Counts.Range range(Message message) {
    return new Counts.Range(message.number("low"), message.number("high"), message.flag("binary"));
  }

  /** Returns the samples of a request, which also has their roster. */
  static List<Sample> samples(Message request) {
    return samples(roster(request), request);
  }

  static List<Sample> samples(Roster roster, Message request) {
    return request.messages("samples").stream()
        .map(
            sample ->
                sample(roster, sample)
                    .without(sample.has("unused") ? sample.integers("unused") : new int[0]))
        .toList();
  }

  static Sample sample(Roster roster, Message message) {
    Enrolment losses = null;
    if (message.has("losses")) {
      Message own = message.message("losses");
      losses =
          new Enrolment(
              readRoster(own),
              own.numbers("assigned"),
              own.numbers("lost"),
              own.numbers("left_out"));
    }
    return new Sample(
        roster,
        message.has("units") ? message.integers("units") : MathArrays.natural(roster.arm().length),
        moments(message),
        new Sample.Slices(message.integers("part_arm"), message.integers("part_block")),
        message.choice("estimand", Estimand.class),
        new Sample.Totals(range(message), message.numbers("events"), message.numbers("exposures")),
        losses,
        message.has("pseudo") ? PseudoMessages.pairs(message.message("pseudo")) : null,
        message.has("completion")
            ? ResponseMessages.completion(roster, message.message("completion"))
            : null);
  }
}
