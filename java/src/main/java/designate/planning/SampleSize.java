package designate.planning;

/**
 * What a protocol states of a planned trial's size. Each design effect is a variance over that of a
 * trial that assigns as many analysed persons one by one, and has no covariates.
 *
 * @param treatedClusters the clusters treated, or NaN if the share is no whole number of them
 * @param controlClusters the other clusters, or NaN likewise
 * @param recruited the persons recruited
 * @param analysed the persons left after attrition
 * @param designEffect that of clustering and unequal sizes alone
 * @param netDesignEffect that of the planned analysis, with its covariates and its small blocks
 * @param smallBlocks whether a block has a single cluster in an arm
 */
public record SampleSize(
    double treatedClusters,
    double controlClusters,
    double recruited,
    double analysed,
    double designEffect,
    double netDesignEffect,
    boolean smallBlocks) {

  /** Describes the trial of a question that has its number of clusters. */
  public static SampleSize of(PowerQuestion.OfPlan question) {
    Plan plan = question.plan();
    PlanningValues values = plan.values();
    int clusters = question.layout().clusters();
    double share = plan.treatedShare();
    double treated = Shares.isWhole(clusters * share) ? Math.rint(clusters * share) : Double.NaN;
    double analysed = clusters * values.size();
    double weightedSize = values.size() * (1 + values.sizeVariation() * values.sizeVariation());
    double error = plan.test(clusters, 0).standardError() / plan.outcome().deviation(0, share);
    return new SampleSize(
        treated,
        clusters - treated,
        clusters * question.values().size(),
        analysed,
        1 + (weightedSize - 1) * values.icc(),
        error * error * share * (1 - share) * analysed,
        plan.hasSmallBlocks(clusters));
  }
}
