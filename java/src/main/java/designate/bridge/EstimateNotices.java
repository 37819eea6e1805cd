package designate.bridge;

import designate.variance.SeType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;

/**
 * What one estimate must say about itself, in the order in which it is shown; see {@link Notices}.
 */
final class EstimateNotices {
  // The wordings in R state this number.
  private static final double WEAK_FIRST_STAGE = 10;
  private static final double ROUNDING = 1e-9;

  private final Message request;
  private final int row;
  private final Message sample;
  private final Message detail;
  private final Message table;
  private final List<Message> notices = new ArrayList<>();

  EstimateNotices(Message request, int row, Message sample, Message detail, Message table) {
    this.request = request;
    this.row = row;
    this.sample = sample;
    this.detail = detail;
    this.table = table;
  }

  List<Message> all() {
    addSlopes();
    if (column("std.error") == 0) {
      add("constant");
    } else {
      addPrecision();
    }
    if (request.has("distributions")) {
      addFollowUp();
    }
    if (sample.has("completion")) {
      addResponse();
    }
    if (detail.has("wins")) {
      addWins();
    }
    if (detail.has("stages")) {
      addFirstStage();
    }
    if (detail.flag("binary")) {
      addRange();
    }
    return notices;
  }

  private Message add(String kind) {
    Message notice = Notices.of(kind);
    notices.add(notice);
    return notice;
  }

  private double column(String name) {
    return table.numbers(name)[row];
  }

  private double[] limits() {
    return new double[] {column("conf.low"), column("conf.high")};
  }

  private void addSlopes() {
    double[][] slopes = detail.vectors("slopes");
    int covariates = sample.message("moments").integer("covariates");
    int[] drops = new int[covariates];
    for (double[] own : slopes) {
      for (int i = 0; i < own.length; i++) {
        drops[i % covariates] += Double.isNaN(own[i]) ? 1 : 0;
      }
    }
    boolean byArm = request.message("options").text("slopes").equals("arm");
    // A column that was left out for its gaps has a notice of its own.
    int[] unused = sample.has("unused") ? sample.integers("unused") : new int[0];
    int[] dropped =
        Notices.where(
            covariates, c -> drops[c] > 0 && Arrays.stream(unused).noneMatch(u -> u == c));
    if (dropped.length > 0) {
      add("collinear")
          .put("covariates", dropped)
          .put("by_block", slopes.length > 1)
          .put("by_arm", byArm);
    }
    // With slopes by arm, each arm's mean is predicted for everyone, even at covariates it lacks.
    int[] lone = Notices.where(covariates, c -> byArm && drops[c] == 1);
    if (lone.length > 0) {
      add("one_arm").put("covariates", lone);
    }
  }

  private void addPrecision() {
    if (Notices.areFew(column("df"))) {
      add("few_df").put("df", column("df"));
    }
    if (Notices.isMuchUnseen(detail.number("unseen_share"))) {
      add(isCalibrated() ? "unseen_assumed" : "unseen").put("share", detail.number("unseen_share"));
    }
    addIfFound("calibrated_ratio", "wider", "ratio");
    addIfFound("bias_risk", "bias_risk", "risk");
    addIfFound("largest_weight", "dominant", "weight");
    addIfFound("fewest_events", "few_events", "events");
    addIfFound("hajek_ratio", "hajek", "ratio");
  }

  // The estimator gives these signs as NaN where they are too weak to matter.
  private void addIfFound(String sign, String kind, String fact) {
    if (detail.has(sign) && !Double.isNaN(detail.number(sign))) {
      add(kind).put(fact, detail.number(sign));
    }
  }

  private boolean isCalibrated() {
    return detail.choice("se_type", SeType.class).isCalibrated();
  }

  private void addFollowUp() {
    List<Message> arms =
        ((List<?>) request.items("distributions").get(row))
            .stream()
                .map(Message.class::cast)
                .filter(arm -> arm.has("follow_up"))
                .map(arm -> arm.message("follow_up"))
                .toList();
    // Only the paper's error runs short at the end of a curve.
    Predicate<Message> hasFew = arm -> !isCalibrated() && !Double.isNaN(arm.number("few_at_risk"));
    if (arms.stream().anyMatch(hasFew)) {
      add("few_at_risk")
          .put("arms", codes(arms, hasFew))
          .put(
              "persons",
              arms.stream().filter(hasFew).mapToDouble(arm -> arm.number("few_at_risk")).toArray());
    }
    boolean ofRisk = sample.message("pseudo").text("kind").equals("cumulative_risk");
    int[] atZero = codes(arms, arm -> !isCalibrated() && ofRisk && arm.flag("reaches_zero"));
    if (atZero.length > 0) {
      add("curve_at_zero").put("arms", atZero);
    }
    if (arms.stream().anyMatch(arm -> arm.flag("censored_sooner"))) {
      add("unequal_censoring")
          .put("arms", codes(arms, arm -> true))
          .put("means", Message.column(arms, arm -> arm.number("mean_follow_up")))
          .put("time", arms.get(0).number("common_time"));
    }
  }

  // The codes of those of the two arms, the control first, that pass a test.
  private int[] codes(List<Message> arms, Predicate<Message> test) {
    int[] both = {request.integer("control"), request.integers("arm")[row]};
    return Arrays.stream(Notices.where(arms.size(), side -> test.test(arms.get(side))))
        .map(side -> both[side])
        .toArray();
  }

  private void addResponse() {
    for (Message arm : sample.message("completion").messages("arms")) {
      int[] code = {arm.integer("arm")};
      boolean compared =
          code[0] == request.integer("control") || code[0] == request.integers("arm")[row];
      if (compared && arm.integers("uncovered").length > 0) {
        add("uncovered").put("arms", code).put("predictors", arm.integers("uncovered"));
      }
    }
  }

  private void addWins() {
    if (anyOutside(limits(), -1)) {
      add("wins_range");
    }
    double probability = detail.message("wins").number("probability");
    if ((probability == 0 || probability == 1) && Arrays.stream(limits()).anyMatch(Double::isNaN)) {
      add("separated").put("higher", column("estimate") > 0);
    }
  }

  private static boolean isWeak(double firstStageF) {
    return firstStageF < WEAK_FIRST_STAGE;
  }

  private void addFirstStage() {
    double strength = detail.number("first_stage_f");
    detail.put("weak_first_stage", isWeak(strength));
    if (isWeak(strength) && !ComplierMessages.asksAndersonRubin(request)) {
      add("weak").put("f", strength);
    }
    if (Double.isInfinite(column("conf.low"))) {
      add("unbounded").put("ends", detail.numbers("anderson_rubin"));
    }
    if (detail.message("stages").numbers("estimate")[1] < 0) {
      add("lowers_receipt");
    }
  }

  private void addRange() {
    boolean mean = anyOutside(detail.numbersOr("arm_means", () -> new double[0]), 0);
    boolean limit =
        !OptionRules.isRatio(request.message("options"))
            && anyOutside(Arrays.stream(limits()).filter(Double::isFinite).toArray(), -1);
    if (mean || limit) {
      add("range").put("mean", mean).put("limit", limit);
    }
  }

  private static boolean anyOutside(double[] values, double lowest) {
    return Arrays.stream(values).anyMatch(x -> x < lowest - ROUNDING || x > 1 + ROUNDING);
  }
}
