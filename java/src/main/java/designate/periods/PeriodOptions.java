package designate.periods;

import designate.estimate.Level;
import designate.inference.Scale;
import org.jspecify.annotations.Nullable;

/**
 * How a trial over time is analysed.
 *
 * @param model the model, or null for the automatic one, which compares within periods
 * @param baseline whether comparisons within periods adjust for each cluster's baseline mean
 * @param level the data to which the slopes are fitted
 * @param scale the scale of the effect
 * @param firstEdition whether to keep the methods of a fit that was saved by release 1
 */
public record PeriodOptions(
    @Nullable PeriodModel model, boolean baseline, Level level, Scale scale, boolean firstEdition) {
  /** Returns the defaults, with a model or null. */
  public static PeriodOptions of(@Nullable PeriodModel model) {
    return new PeriodOptions(model, true, Level.PERSON, Scale.DIFFERENCE, false);
  }

  /** Returns the model that these options mean for some conditions of a panel's units. */
  PeriodModel modelFor(Panel panel, int[] conditions) {
    if (model != null) {
      return model;
    }
    boolean restricted =
        PeriodModel.smallStrata(panel, conditions) > 0
            || (!firstEdition && PeriodModel.risksBias(panel, conditions));
    return restricted ? PeriodModel.RESTRICTED : PeriodModel.INTERACTED;
  }
}
