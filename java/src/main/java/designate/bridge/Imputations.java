package designate.bridge;

import designate.inference.Estimate;
import designate.inference.RubinsRules;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import designate.parallel.Task;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * A request about imputed data sets, whose first set's samples hold the others' as "imputations".
 * Each set is answered alone. Estimates are then pooled by Rubin's rules, and descriptions
 * averaged.
 */
final class Imputations {
  private static final Set<String> POOLED =
      Set.of(
          "estimate",
          "contrasts",
          "joint_contrasts",
          "moderators",
          "block_effects",
          "balance",
          "baseline",
          "describe",
          "flow",
          "analysed_units",
          "headcount");

  // A mean of these over the sets would be no test.
  private static final Set<String> TESTS = Set.of("p.value", "joint");

  private final double alpha;

  private Imputations(double alpha) {
    this.alpha = alpha;
  }

  static boolean areIn(Message request) {
    return request.has("samples")
        && request.messages("samples").stream().anyMatch(own -> own.has("imputations"));
  }

  static Task<Message> pooled(Message request) {
    String operation = request.text("operation");
    DesignException.throwIf(!POOLED.contains(operation), Problem.NOT_FOR_IMPUTED);
    Imputations pooling = new Imputations(request.has("alpha") ? request.number("alpha") : 0.05);
    return Operations.each(
        1 + request.messages("samples").get(0).messages("imputations").size(),
        set -> answer(ofSet(request, set)),
        replies -> {
          Message reply = pooling.pool(replies);
          return operation.equals("estimate") ? Results.withNotices(reply, request) : reply;
        });
  }

  private static Message ofSet(Message request, int set) {
    List<Message> samples =
        request.messages("samples").stream()
            .map(
                first ->
                    set == 0
                        ? first.without("imputations")
                        : first.messages("imputations").get(set - 1))
            .toList();
    return request.without("samples").put("samples", samples);
  }

  private static Message answer(Message request) {
    Task<Message> task = Operations.task(request);
    return task == null ? Operations.answer(request) : task.complete(1);
  }

  private Message pool(List<Message> sets) {
    Message first = sets.get(0);
    // What is undefined in one set is undefined.
    for (Message own : sets) {
      if (own.has("problem")) {
        return own;
      }
    }
    if (first.has("estimate") && first.has("std.error")) {
      List<List<Estimate>> bySet = sets.stream().map(Marshal::estimates).toList();
      return Marshal.table(
          IntStream.range(0, bySet.get(0).size())
              .mapToObj(row -> RubinsRules.pool(bySet.stream().map(own -> own.get(row)).toList()))
              .toList(),
          alpha);
    }
    Message pooled = new Message();
    for (String name : first.fields().keySet()) {
      pooled.put(
          name,
          average(
              name,
              sets.stream().map(own -> own.fields().get(name)).filter(Objects::nonNull).toList()));
    }
    return first.has("covariance") ? pooled.put("covariance", covariance(sets)) : pooled;
  }

  private static double[][] covariance(List<Message> sets) {
    int size = sets.get(0).vectors("covariance").length;
    double[][] values = new double[size][];
    Arrays.setAll(
        values, row -> Message.column(sets, own -> own.message("table").numbers("estimate")[row]));
    double[][] covariance = new double[size][size];
    for (int a = 0; a < size; a++) {
      int row = a;
      Arrays.setAll(covariance[a], b -> RubinsRules.between(values[row], values[b]));
      sets.forEach(
          own ->
              Vectors.addScaled(
                  covariance[row], 1.0 / sets.size(), own.vectors("covariance")[row], 0, size));
    }
    return covariance;
  }

  // Codes, words and whatever differs in its shape are those of the first set.
  private Object average(String name, List<?> values) {
    Object first = values.get(0);
    if (first instanceof Message) {
      return pool(values.stream().map(Message.class::cast).toList());
    }
    if (first instanceof Double) {
      return mean(name, values.stream().mapToDouble(Double.class::cast).toArray());
    }
    List<List<?>> lists = values.stream().<List<?>>map(Imputations::items).toList();
    int size = lists.get(0).size();
    if (size == 0 || lists.stream().anyMatch(own -> own.size() != size)) {
      return first;
    }
    List<Object> averaged =
        IntStream.range(0, size)
            .mapToObj(i -> average(name, lists.stream().map(own -> own.get(i)).toList()))
            .toList();
    return first instanceof double[] ? Message.column(averaged, Double.class::cast) : averaged;
  }

  private static List<?> items(Object value) {
    if (value instanceof double[] numbers) {
      return Arrays.stream(numbers).boxed().toList();
    }
    return value instanceof double[][] vectors
        ? List.of(vectors)
        : value instanceof List<?> items ? items : List.of();
  }

  private static double mean(String name, double[] values) {
    if (Arrays.stream(values).allMatch(value -> value == values[0])) {
      return values[0];
    }
    return TESTS.contains(name) ? Double.NaN : StatUtils.mean(values);
  }
}
