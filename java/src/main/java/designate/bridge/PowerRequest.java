package designate.bridge;

import designate.inference.Power;
import designate.inference.Scale;
import designate.parallel.Task;
import designate.planning.Plan;
import designate.planning.PlannedOutcome;
import designate.planning.PlanningValues;
import java.util.List;
import java.util.function.IntUnaryOperator;

/**
 * The request to fill in what a table of cases lacks: the power, the effect or the clusters. A case
 * has planning values, or a standard error and its df.
 */
final class PowerRequest implements Task<Message> {
  private final Message request;
  private final Message cases;
  private final Answer[] answers;

  private record Answer(double effect, double power, Power test, Layout layout) {}

  private record Layout(int clusters, int blocks, boolean small, double treatedRisk) {
    static final Layout NONE = new Layout(0, 0, false, Double.NaN);
  }

  PowerRequest(Message request) {
    this.request = request;
    cases = request.message("cases");
    answers = new Answer[cases.numbers(cases.has("effect") ? "effect" : "power").length];
  }

  @Override
  public int steps() {
    return answers.length;
  }

  @Override
  public void run(int row) {
    answers[row] = cases.has("std.error") ? fromError(row) : fromPlan(row);
  }

  private double value(String name, int row) {
    return cases.numbers(name)[row];
  }

  private Answer fromError(int row) {
    Power test = new Power(value("std.error", row), value("df", row), request.number("alpha"));
    if (cases.has("effect")) {
      return new Answer(value("effect", row), test.at(value("effect", row)), test, Layout.NONE);
    }
    double effect = value("direction", row) * test.detectableEffect(value("power", row));
    return new Answer(effect, value("power", row), test, Layout.NONE);
  }

  private Answer fromPlan(int row) {
    Plan plan = plan(row);
    int clusters = cases.has("clusters") ? (int) value("clusters", row) : required(plan, row);
    if (clusters == 0) {
      return new Answer(Double.NaN, Double.NaN, new Power(0, 0, 0), Layout.NONE);
    }
    boolean given = cases.has("effect");
    double effect =
        given
            ? value("effect", row)
            : plan.detectableEffect(clusters, value("power", row), value("direction", row) > 0);
    return new Answer(
        effect,
        given ? plan.power(clusters, effect) : value("power", row),
        plan.test(clusters, effect),
        new Layout(
            clusters,
            plan.blocks().applyAsInt(clusters),
            plan.hasSmallBlocks(clusters),
            plan.outcome() instanceof PlannedOutcome.Binary binary
                ? binary.treatedRisk(effect)
                : Double.NaN));
  }

  private int required(Plan plan, int row) {
    int step = (int) value("step", row);
    return plan.requiredClusters(
            value("effect", row), value("power", row), step, request.integer("most"))
        .orElse(0);
  }

  private Plan plan(int row) {
    PlanningValues values =
        new PlanningValues(
            value("size", row),
            value("size_cv", row),
            value("size_cv_within", row),
            value("icc", row),
            value("r2_between", row),
            value("r2_within", row),
            (int) value("covariates", row),
            value("block_sd", row));
    boolean sized = cases.has("block_size");
    int fixed = (int) value(sized ? "block_size" : "blocks", row);
    IntUnaryOperator blocks = clusters -> sized ? clusters / fixed : fixed;
    PlannedOutcome outcome =
        cases.has("control_risk")
            ? new PlannedOutcome.Binary(
                value("control_risk", row),
                request.choice("scale", Scale.class),
                value("take_up", row),
                fixed == 1 ? 0 : values.blockSpread())
            : new PlannedOutcome.Continuous(value("sd", row), value("take_up", row));
    return new Plan(
        values.afterAttrition(value("attrition", row)),
        outcome,
        blocks,
        value("treated", row),
        request.number("alpha"));
  }

  @Override
  public Message result() {
    List<Answer> rows = List.of(answers);
    return new Message()
        .put("effect", Message.column(rows, Answer::effect))
        .put("power", Message.column(rows, Answer::power))
        .put("std.error", Message.column(rows, answer -> answer.test().standardError()))
        .put("df", Message.column(rows, answer -> answer.test().df()))
        .put("clusters", Message.column(rows, answer -> answer.layout().clusters()))
        .put("blocks", Message.column(rows, answer -> answer.layout().blocks()))
        .put("small", Message.column(rows, answer -> answer.layout().small() ? 1 : 0))
        .put("treated_risk", Message.column(rows, answer -> answer.layout().treatedRisk()));
  }
}
