package designate.planning;

/**
 * What a protocol states of a planned trial's size. Each design effect is a variance over that of a
 * trial that assigns as many analysed persons one by one, and has no covariates.
 *
 * @param treatedClusters the clusters treated, or NaN if the share is no whole number of them
 * @param controlClusters the other clusters, or NaN likewise
 * @param splitsWhole whether each block divides exactly between the arms or the sequences
 * @param recruited the persons recruited
 * @param analysed the persons left after attrition
 * @param designEffect that of clustering and unequal sizes alone
 * @param netDesignEffect that of the planned analysis, with its covariates and its blocks' levels
 * @param hajek whether the estimate may be Hajek's
 * @param perSequence the clusters in each sequence of a schedule, on average; else NaN
 * @param baseline whether the analysis adjusts for the periods before any treatment
 * @param events the events expected in a trial without periods, or NaN if the outcome has none
 */
public record SampleSize(
    double treatedClusters,
    double controlClusters,
    boolean splitsWhole,
    double recruited,
    double analysed,
    double designEffect,
    double netDesignEffect,
    boolean hajek,
    double perSequence,
    boolean baseline,
    double events) {

  /** Describes the trial of a question that has its number of clusters. */
  public static SampleSize of(PowerQuestion.OfPlan question) {
    Plan plan = question.plan();
    PlanningValues values = plan.values();
    int clusters = question.layout().clusters();
    double share = plan.treatedShare();
    double treated = Shares.isWhole(clusters * share) ? Math.rint(clusters * share) : Double.NaN;
    ScheduledDesign overTime = plan.scheduled();
    double periods = overTime == null ? 1 : overTime.observedPeriods();
    double intakes = overTime != null && overTime.isCohort() ? 1 : periods;
    double analysed = clusters * intakes * values.size();
    double weightedSize = values.size() * (1 + values.sizeVariation() * values.sizeVariation());
    double error = plan.test(clusters, 0).standardError() / plan.outcome().deviation(0, share);
    double balance = overTime == null ? share * (1 - share) : 0.25;
    return new SampleSize(
        treated,
        clusters - treated,
        Shares.isWhole(question.layout().smallerArm(clusters)),
        clusters * intakes * question.values().size(),
        analysed,
        1 + (weightedSize - 1) * values.icc(),
        error * error * balance * analysed,
        plan.mayBeHajek(clusters),
        overTime == null ? Double.NaN : clusters * share,
        overTime != null && overTime.hasBaseline(),
        overTime == null && plan.outcome() instanceof PlannedOutcome.OfRisk risks
            ? analysed
                * (share * risks.treatedRisk(question.goal().linkedEffect())
                    + (1 - share) * risks.controlRisk())
            : Double.NaN);
  }
}
