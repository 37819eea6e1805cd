package designate.bridge;

import designate.estimate.Model;
import designate.inference.Options;
import designate.inference.Scale;
import designate.parallel.Task;
import designate.periods.Persistence;
import designate.planning.Layout;
import designate.planning.Margins;
import designate.planning.PlanningValues;
import designate.planning.PowerByClusters;
import designate.planning.PowerQuestion;
import designate.planning.PowerTable;
import designate.planning.SampleSize;
import designate.planning.ScheduledDesign;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The requests about a table of cases, each of which lacks the power, the effect or the clusters. A
 * case has planning values, or a standard error and its df.
 */
final class PowerRequest {
  private final Message request;
  private final Message cases;
  private final boolean hazardRatio;
  // Cases share a design where they can, since it remembers its answers.
  private final Map<List<Double>, ScheduledDesign> designs = new HashMap<>();

  PowerRequest(Message request) {
    this.request = request;
    cases = request.has("axes") ? crossed(request.messages("axes")) : request.message("cases");
    hazardRatio = request.text("scale").equals("hazard_ratio");
  }

  // Every combination of the axes' rows, with the first axis changing fastest.
  private static Message crossed(List<Message> axes) {
    int count = axes.stream().mapToInt(PowerRequest::rows).reduce(1, Math::multiplyExact);
    Message cases = new Message();
    int repeats = 1;
    for (Message axis : axes) {
      int each = repeats;
      for (String name : axis.fields().keySet()) {
        double[] values = axis.numbers(name);
        cases.put(
            name,
            IntStream.range(0, count).mapToDouble(i -> values[i / each % values.length]).toArray());
      }
      repeats *= rows(axis);
    }
    return cases;
  }

  private static int rows(Message columns) {
    return columns.numbers(columns.fields().keySet().iterator().next()).length;
  }

  private double value(String name, int row) {
    return cases.numbers(name)[row];
  }

  private double value(String name, int row, double unstated) {
    return cases.has(name) ? value(name, row) : unstated;
  }

  private List<PowerQuestion> questions() {
    return IntStream.range(0, rows(cases)).mapToObj(this::question).toList();
  }

  private PowerQuestion question(int row) {
    Scale scale = hazardRatio ? Scale.RATIO : request.choice("scale", Scale.class);
    PowerQuestion.Goal goal =
        new PowerQuestion.Goal(
            value("effect", row, Double.NaN),
            value("power", row, Double.NaN),
            value("direction", row, 1) > 0,
            scale,
            request.number("alpha"),
            request.has("margin") ? Margins.of(request.numbers("margin"), scale) : null);
    if (cases.has("std.error")) {
      return new PowerQuestion.OfTest(value("std.error", row), value("df", row), goal);
    }
    return new PowerQuestion.OfPlan(
        new PlanningValues(
            value("size", row),
            value("size_cv", row),
            value("size_cv_within", row, value("size_cv", row)),
            value("icc", row),
            value("r2_between", row),
            value("r2_within", row),
            (int) value("covariates", row),
            value("block_sd", row, 0),
            value("covariate_icc", row, Double.NaN)),
        new Layout(
            (int) value("clusters", row, 0),
            (int) value("blocks", row, 1),
            (int) value("block_size", row, 0),
            request.has("schedule")
                ? 1.0 / request.vectors("schedule").length
                : value("treated", row)),
        value("attrition", row, 0),
        value("take_up", row, 1),
        value("sd", row, 1),
        value("control_risk", row, Double.NaN),
        goal,
        hazardRatio,
        design(row),
        cases.has("block_effect_sd")
            ? OptionalDouble.of(value("block_effect_sd", row))
            : OptionalDouble.empty());
  }

  private @Nullable ScheduledDesign design(int row) {
    if (!request.has("schedule")) {
      return null;
    }
    return designs.computeIfAbsent(
        List.of(value("autocorrelation", row), value("person_autocorrelation", row)),
        key ->
            new ScheduledDesign(
                ScheduleMessages.schedule(request),
                new Persistence(key.get(0), request.flag("decay"), key.get(1)),
                request.text("model").equals("auto")
                    ? Options.defaults()
                    : Options.defaults().with(request.choice("model", Model.class))));
  }

  private List<PowerQuestion.OfPlan> plans() {
    return questions().stream().map(PowerQuestion.OfPlan.class::cast).toList();
  }

  Message sampleSize() {
    SampleSize size = SampleSize.of(plans().get(0));
    return new Message()
        .put("treated_clusters", size.treatedClusters())
        .put("control_clusters", size.controlClusters())
        .put("splits_whole", size.splitsWhole())
        .put("recruited", size.recruited())
        .put("analysed", size.analysed())
        .put("design_effect", size.designEffect())
        .put("net_design_effect", size.netDesignEffect())
        .put("hajek", size.hajek())
        .put("per_sequence", size.perSequence())
        .put("baseline", size.baseline())
        .put("events", size.events());
  }

  Message powerByClusters() {
    List<Integer> rows = new ArrayList<>();
    List<PowerByClusters> points = new ArrayList<>();
    List<List<PowerByClusters>> curves = PowerByClusters.curves(plans());
    for (int row = 0; row < curves.size(); row++) {
      rows.addAll(Collections.nCopies(curves.get(row).size(), row));
      points.addAll(curves.get(row));
    }
    return new Message()
        .put("row", Message.column(rows, Integer::intValue))
        .put("clusters", Message.column(points, PowerByClusters::clusters))
        .put("power", Message.column(points, PowerByClusters::power));
  }

  /** Replies with the cases and their answers. A grid with an impossible plan is refused whole. */
  Task<Message> answers() {
    List<PowerQuestion> questions = questions();
    Message refusal = new Message();
    if (request.has("axes")) {
      PowerTable.firstRefused(questions)
          .ifPresent(first -> refusal.put("refusal", first.reason()).put("row", first.row()));
    }
    boolean refused = refusal.has("refusal");
    return Operations.replying(
        new PowerTable(refused ? List.of() : questions),
        rows -> (refused ? refusal : write(rows)).put("cases", cases));
  }

  private static Message write(List<PowerQuestion.Answer> rows) {
    List<PowerQuestion.Trial> trials = rows.stream().map(PowerQuestion.Answer::trial).toList();
    return new Message()
        .put("effect", Message.column(rows, PowerQuestion.Answer::effect))
        .put("power", Message.column(rows, PowerQuestion.Answer::power))
        .put("std.error", Message.column(rows, answer -> answer.test().standardError()))
        .put("df", Message.column(rows, answer -> answer.test().df()))
        .put("clusters", Message.column(trials, PowerQuestion.Trial::clusters))
        .put("blocks", Message.column(trials, PowerQuestion.Trial::blocks))
        .put("treated_risk", Message.column(trials, PowerQuestion.Trial::treatedRisk))
        .put("hajek", trials.stream().anyMatch(PowerQuestion.Trial::hajek))
        .put("uneven_blocks", trials.stream().anyMatch(PowerQuestion.Trial::unevenBlocks))
        .put("many_covariates", trials.stream().anyMatch(PowerQuestion.Trial::manyCovariates))
        .put("most_clusters", PowerQuestion.MOST_CLUSTERS);
  }
}
