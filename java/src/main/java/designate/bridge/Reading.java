package designate.bridge;

import designate.design.Design;
import designate.design.Needs;
import designate.design.Sample;
import designate.design.SamplePlan;
import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.ClusterProducts;
import designate.moments.Estimand;
import designate.outcomes.Responses;
import designate.rows.CovariateColumns;
import designate.rows.ObservedMeans;
import designate.rows.Profile;
import designate.rows.PseudoColumns;
import designate.rows.RowFeed;
import designate.rows.RowLayout;
import designate.rows.RowReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The requests by which one table is read: as rows, or as a database's sums. */
final class Reading {
  private @Nullable RowFeed feed;
  private @Nullable PseudoColumns pseudo;
  private @Nullable Design design;
  private @Nullable Needs needs;
  private final List<Sample> summed = new ArrayList<>();

  RowFeed feed() {
    return Objects.requireNonNull(feed, "no rows are being read");
  }

  private RowReader reader() {
    return feed().reader();
  }

  Message openRows(Message request) {
    clear();
    List<Message> listed = request.messages("measures");
    int[][] measures = new int[listed.size()][];
    for (int measure = 0; measure < measures.length; measure++) {
      measures[measure] = listed.get(measure).integers("outcomes");
    }
    RowLayout layout =
        new RowLayout(
            request.integer("inputs"),
            request.integers("keys"),
            request.integer("weight"),
            request.integer("exposure"),
            request.integer("trials"),
            request.integer("subset"),
            request.integers("required"),
            measures,
            columns(request.message("covariates")));
    needs = needs(request);
    int rows = request.integer("rows");
    boolean whole = !request.flag("split_rows") && RowFeed.fitsWhole(rows, layout.inputs());
    feed = new RowFeed(layout, needs, rows, whole, request.integer("threads"));
    if (request.message("needs").has("bounds")) {
      reader().keepRows();
    }
    if (request.message("needs").has("pseudo")) {
      pseudo = PseudoMessages.columns(request.message("needs").message("pseudo"));
      reader().replaceOutcomes(pseudo);
    }
    if (request.has("response")) {
      reader().replaceOutcomes(ResponseMessages.columns(request.message("response")));
    }
    return whole ? new Message() : comingPass();
  }

  static CovariateColumns columns(Message recipe) {
    return new CovariateColumns(
        recipe.integers("ends"), recipe.integers("inputs"), recipe.integers("levels"));
  }

  /** Adds some rows to the sums that R hands back. Without a recipe, the inputs are columns. */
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
        .put("rows_at_once", feed().rowsAtOnce());
  }

  private static Needs needs(Message request) {
    Message message = request.message("needs");
    return new Needs(
        message.flag("nest"),
        message.choice("estimand", Estimand.class),
        message.flag("by_block"),
        message.has("powers") ? message.choice("powers", ClusterProducts.Powers.class) : null,
        message.flag("always"),
        options(message));
  }

  // A trial over time has no Hajek model, whatever its options say.
  private static Options options(Message needs) {
    if (needs.flag("over_time")) {
      return Options.defaults().with(Model.RESTRICTED);
    }
    return needs.has("options") ? Marshal.options(needs.message("options")) : Options.defaults();
  }

  /** Reads on for some time. Then asks for more, or describes the design. */
  Message readOn(long nanoseconds) {
    if (feed().advance(nanoseconds)) {
      return comingPass();
    }
    design = reader().design();
    List<Profile> profiles = feed().profiles();
    double[][] facts = new double[3][profiles.size()];
    for (int input = 0; input < profiles.size(); input++) {
      facts[0][input] = profiles.get(input).low();
      facts[1][input] = profiles.get(input).high();
      facts[2][input] = profiles.get(input).fingerprint();
    }
    Message profile =
        new Message().put("low", facts[0]).put("high", facts[1]).put("fingerprint", facts[2]);
    return DesignMessages.write(design).put("profile", profile);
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
   * Returns the samples, with the comparison of each arm with the control. For bounds, the samples
   * are of everyone assigned.
   */
  Message finish(Message request) {
    List<Responses> responses = feed == null ? List.of() : reader().responses();
    List<Sample> whole =
        responses.isEmpty() ? samples() : responses.stream().map(this::ofEveryone).toList();
    Message comparisons =
        Results.comparisons(
            whole.size(),
            request.integer("measures"),
            request.integer("arms"),
            request.integer("control"));
    request.fields().putAll(comparisons.fields());
    List<Message> written = new ArrayList<>();
    List<Sample> samples = new ArrayList<>();
    for (Sample sample : whole) {
      int measure = samples.size() * request.integer("measures") / whole.size();
      int[] unused =
          IntStream.concat(
                  Arrays.stream(GapRequests.unusedColumns(sample, request)),
                  request.has("left_out")
                      ? Arrays.stream(request.messages("left_out").get(measure).integers("columns"))
                      : IntStream.empty())
              .distinct()
              .sorted()
              .toArray();
      Message message = SampleMessages.write(sample);
      written.add(unused.length == 0 ? message : message.put("unused", unused));
      samples.add(sample.without(unused));
    }
    Message reply = new Message().put("comparisons", comparisons);
    if (pseudo != null) {
      request.put("distributions", PseudoMessages.distributions(pseudo, request));
      reply.put("distributions", request.items("distributions"));
    }
    clear();
    reply.fields().putAll(EstimateRequests.estimate(samples, request).fields());
    if (!responses.isEmpty()) {
      reply.put("bounds", BoundRequests.bounds(samples, responses, request));
    }
    return Results.finish(reply.put("samples", written), request.put("samples", written));
  }

  private List<Sample> samples() {
    return feed == null ? List.copyOf(summed) : reader().samples();
  }

  private Sample ofEveryone(Responses responses) {
    return responses.sample(reader().design().roster(), Objects.requireNonNull(needs).estimand());
  }

  void clear() {
    feed = null;
    pseudo = null;
    design = null;
    summed.clear();
  }
}
