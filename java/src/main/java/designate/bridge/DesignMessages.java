package designate.bridge;

import designate.design.Census;
import designate.design.Counts;
import designate.design.Design;
import designate.design.Losses;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.stat.StatUtils;

/** A database's census as R sends it, and a design as R receives it. */
final class DesignMessages {
  // R's names for the counts, in the order of Fate.
  private static final List<String> FATES =
      List.of("used", "outcome", "zero_weight", "weight", "covariate");

  private DesignMessages() {}

  static Census census(Message request) {
    List<Counts> counts = new ArrayList<>();
    for (Message own : request.messages("counts")) {
      double[][] persons =
          FATES.stream()
              .map(own::numbers)
              .map(values -> StatUtils.sum(values) > 0 ? values : new double[0])
              .toArray(double[][]::new);
      Counts.Range range = SampleMessages.range(own);
      counts.add(
          new Counts(
              persons,
              own.numbers("weight_total"),
              range.binary() || own.has("exposure") ? own.numbers("total") : new double[0],
              own.numbersOr("exposure", () -> new double[0]),
              range));
    }
    double[][] keys = request.vectors("keys");
    return new Census(keys[0].length, keys, counts);
  }

  static Message write(Design design) {
    Message ids = new Message();
    for (Census.Key key : Census.Key.values()) {
      ids.put(Message.name(key), compact(design.ids(key)));
    }
    List<Message> losses = new ArrayList<>();
    for (int measure = 0; measure < design.census().counts().size(); measure++) {
      losses.add(write(Losses.of(design, measure)));
    }
    Message message =
        new Message()
            .put("keys", ids)
            .put("roster", SampleMessages.write(design.roster()))
            .put("losses", losses);
    if (design.refusal().isPresent()) {
      Design.Refusal refusal = design.refusal().get();
      message.put(
          "refusal",
          new Message()
              .put("problem", refusal.problem())
              .put("clusters", refusal.clusters())
              .put("blocks", refusal.blocks()));
    }
    return message;
  }

  private static Object compact(double[] ids) {
    int[] integers = new int[ids.length];
    for (int i = 0; i < ids.length; i++) {
      integers[i] = (int) ids[i];
      if (integers[i] != ids[i] || integers[i] == Integer.MIN_VALUE) {
        return ids;
      }
    }
    return integers;
  }

  private static Message write(Losses losses) {
    if (losses.rows().isEmpty()) {
      return new Message();
    }
    List<Enum<?>> reasons = new ArrayList<>();
    int[] arms = new int[losses.rows().size()];
    double[] persons = new double[arms.length];
    for (int i = 0; i < arms.length; i++) {
      reasons.add(losses.rows().get(i).reason());
      arms[i] = losses.rows().get(i).arm();
      persons[i] = losses.rows().get(i).persons();
    }
    return new Message()
        .put("reason", reasons)
        .put("arm", arms)
        .put("rows", persons)
        .put("by_covariates", losses.byCovariates())
        .put("by_outcomes", losses.byOutcomes());
  }
}
