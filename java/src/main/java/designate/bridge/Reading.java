package designate.bridge;

import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.outcomes.Responses;
import designate.parallel.Worker;
import designate.rows.CovariateColumns;
import designate.rows.ObservedMeans;
import designate.rows.Profile;
import designate.rows.PseudoColumns;
import designate.rows.RowLayout;
import designate.rows.RowReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The requests by which one table is read: as rows in chunks, or as a database's sums. */
final class Reading {
  private static final int MANY_CLUSTERS = 5000;

  private @Nullable RowReader reader;
  private @Nullable PseudoColumns pseudo;
  private @Nullable Worker estimating;
  private Message estimates = new Message();
  private @Nullable Design design;
  private @Nullable Needs needs;
  private final List<Sample> summed = new ArrayList<>();

  RowReader reader() {
    return Objects.requireNonNull(reader, "no rows are being read");
  }

  Message openRows(Message request) {
    clear();
    RowLayout layout =
        new RowLayout(
            request.integer("inputs"),
            request.integers("keys"),
            request.integer("weight"),
            request.integer("exposure"),
            request.integer("trials"),
            request.integer("subset"),
            request.integers("required"),
            request.messages("measures").stream()
                .map(m -> m.integers("outcomes"))
                .toArray(int[][]::new),
            columns(request.message("covariates")));
    needs = needs(request);
    reader = new RowReader(layout, needs, request.integer("rows"), request.flag("background"));
    if (request.message("needs").has("bounds")) {
      reader.keepRows(request.integer("rows"));
    }
    if (request.message("needs").has("pseudo")) {
      pseudo = PseudoMessages.columns(request.message("needs").message("pseudo"));
      reader.replaceOutcomes(pseudo, request.integer("rows"));
    }
    return comingPass();
  }

  private static CovariateColumns columns(Message recipe) {
    return new CovariateColumns(
        recipe.integers("ends"),
        recipe.integers("inputs"),
        recipe.integers("levels"),
        recipe.numbers("fills"));
  }

  /**
   * Adds a chunk of rows to the sums that R hands back. Without a recipe, the inputs are columns.
   */
  static Message observedMeans(Message request) {
    double[][] inputs = request.vectors("inputs");
    CovariateColumns columns = request.has("recipe") ? columns(request.message("recipe")) : null;
    int count = columns == null ? inputs.length : columns.count();
    ObservedMeans sums =
        request.has("weights")
            ? new ObservedMeans(
                request.vectors("weights"), request.vectors("totals"), request.vectors("errors"))
            : ObservedMeans.empty(count, request.integer("clusters"));
    for (int c = 0; c < count; c++) {
      sums.add(
          c,
          columns == null ? inputs[c] : columns.withGaps(c, inputs),
          request.has("cluster") ? request.integers("cluster") : new int[0],
          request.numbersOr("persons", () -> new double[0]));
    }
    return new Message()
        .put("weights", sums.weights())
        .put("totals", sums.totals())
        .put("errors", sums.errors())
        .put("means", sums.means());
  }

  private Message comingPass() {
    return new Message()
        .put("covariates", reader().needsCovariates())
        .put("keys", reader().needsKeys())
        .put("width", reader().width());
  }

  private static Needs needs(Message request) {
    Message message = request.message("needs");
    return new Needs(
        message.flag("nest"),
        message.choice("estimand", Estimand.class),
        message.flag("by_block"),
        message.has("powers") ? message.choice("powers", ClusterProducts.Powers.class) : null,
        message.flag("always"));
  }

  /** Asks for another pass, or describes the design. */
  Message endPass() {
    if (reader().endPass()) {
      return comingPass();
    }
    design = reader().design();
    List<Profile> profiles = reader().profiles();
    return DesignMessages.write(design)
        .put(
            "profile",
            new Message()
                .put("low", Message.column(profiles, Profile::low))
                .put("high", Message.column(profiles, Profile::high))
                .put("fingerprint", Message.column(profiles, Profile::fingerprint)));
  }

  Message openCensus(Message request) {
    clear();
    needs = needs(request);
    design = new Design(DesignMessages.census(request), needs.nest());
    return DesignMessages.write(design);
  }

  Message timeline(Message request) {
    return TimelineMessages.find(Objects.requireNonNull(design), request);
  }

  /** Takes each measure's sums, by group. */
  Message addSums(Message request) {
    Needs wanted = Objects.requireNonNull(needs);
    List<SamplePlan> plans = wanted.plans(Objects.requireNonNull(design));
    for (int measure = 0; measure < plans.size(); measure++) {
      Message sums = request.messages("measures").get(measure);
      double[][] centres = sums.vectors("centres");
      summed.addAll(
          plans
              .get(measure)
              .samples(
                  request.integer("covariates"),
                  centres,
                  new ClusterProducts(centres.length, sums.vectors("products")),
                  sums.numbers("weight_squares"),
                  wanted));
    }
    return new Message();
  }

  /**
   * Returns the samples, with the comparisons that the request asks of them. For bounds, the
   * samples are of everyone assigned. With many clusters the comparisons come later, so that R can
   * copy the samples meanwhile.
   */
  Message finish(Message request) {
    List<Responses> responses = reader == null ? List.of() : reader.responses();
    List<Sample> samples =
        responses.isEmpty() ? samples() : responses.stream().map(this::ofEveryone).toList();
    Message own = new Message();
    if (pseudo != null) {
      own.put("distributions", PseudoMessages.distributions(pseudo, request));
    }
    clear();
    Runnable estimate =
        () -> {
          own.fields().putAll(EstimateRequests.estimate(samples, request).fields());
          if (!responses.isEmpty()) {
            own.put("bounds", BoundRequests.bounds(samples, responses, request));
          }
        };
    Message reply = own;
    if (request.integer("threads") > 1 && samples.get(0).units().length > MANY_CLUSTERS) {
      estimates = own;
      estimating = new Worker();
      estimating.submit(estimate);
      reply = new Message();
    } else {
      estimate.run();
    }
    return reply.put("samples", samples.stream().map(SampleMessages::write).toList());
  }

  /** Waits for the comparisons that {@link #finish} left out. */
  Message estimates() {
    Objects.requireNonNull(estimating).await();
    return estimates;
  }

  private List<Sample> samples() {
    return reader == null ? List.copyOf(summed) : reader.samples();
  }

  private Sample ofEveryone(Responses responses) {
    return responses.sample(reader().design().roster(), Objects.requireNonNull(needs).estimand());
  }

  void clear() {
    if (reader != null) {
      reader.close();
    }
    if (estimating != null) {
      estimating.close();
    }
    estimating = null;
    estimates = new Message();
    reader = null;
    pseudo = null;
    design = null;
    summed.clear();
  }
}
