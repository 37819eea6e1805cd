package designate.periods;

import designate.linearization.Linearization;
import designate.linearization.Units;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.numeric.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * An effect for each period, or for each duration of treatment, and their plain mean.
 *
 * @param model the model that gave them
 * @param levels the periods from 0, or the durations from 1, that can be told from time
 * @param effects the effect of each, and then their mean; a level's is absent if it has a problem
 * @param counts for each effect, its treated units and the controls of their strata
 * @param problems for each level without an effect, that level and why
 */
public record EffectsOverTime(
    PeriodModel model,
    int[] levels,
    List<PeriodEffect> effects,
    List<PanelCounts> counts,
    List<Missing> problems) {
  /**
   * A level whose effect is undefined, as a ratio is without events. The mean leaves it out.
   *
   * @param level the period or the duration
   * @param problem why
   */
  public record Missing(int level, Problem problem) {}

  /** Returns each period's effect, under the analysis's own model. */
  public static EffectsOverTime byPeriod(PeriodAnalysis analysis) {
    return of(analysis.panel(), analysis.model(), analysis.options(), analysis.panel()::period);
  }

  /**
   * Returns each duration's effect, under the mixed model or else the restricted one. Units whose
   * durations are unknown are left out.
   *
   * @throws DesignException if a cluster leaves treatment, or no duration is known
   */
  public static EffectsOverTime byDuration(PeriodAnalysis analysis, Durations durations) {
    Timeline timeline = analysis.panel().timeline();
    DesignException.throwIf(timeline.leavers().length > 0, Problem.LEAVES_TREATMENT);
    Panel panel = analysis.panel().keeping(unit -> durations.isKnown(timeline, unit));
    DesignException.throwIf(PanelCounts.of(panel).units()[1] == 0, Problem.NO_TREATED_ROWS);
    PeriodModel model =
        analysis.model() == PeriodModel.MIXED ? PeriodModel.MIXED : PeriodModel.RESTRICTED;
    return of(panel, model, analysis.options(), unit -> durations.ofUnit()[panel.units()[unit]]);
  }

  private static EffectsOverTime of(
      Panel panel, PeriodModel model, PeriodOptions options, IntUnaryOperator levelOf) {
    int[] conditions = panel.conditions();
    int[] candidates =
        IntStream.range(0, conditions.length)
            .filter(unit -> conditions[unit] == 1)
            .map(levelOf)
            .distinct()
            .sorted()
            .toArray();
    double[][] columns = new double[candidates.length][];
    Arrays.setAll(
        columns,
        k ->
            PeriodFit.indicator(
                panel, u -> conditions[u] == 1 && levelOf.applyAsInt(u) == candidates[k]));
    PeriodFit fit = new PeriodFit(panel, model, options, columns);
    IntStream.Builder levels = IntStream.builder();
    List<PeriodEffect> effects = new ArrayList<>();
    List<PanelCounts> counts = new ArrayList<>();
    List<Missing> problems = new ArrayList<>();
    for (int k = 0; k < candidates.length; k++) {
      int level = candidates[k];
      double[] coefficients =
          model == PeriodModel.INTERACTED
              ? PeriodModel.pooledContrasts(panel, conditions, u -> levelOf.applyAsInt(u) == level)
              : fit.regression().coefficients(k);
      try {
        DesignException.throwIf(!isolates(coefficients, columns, k), Problem.CONFOUNDED_WITH_TIME);
        IntPredicate compared = compared(panel, u -> levelOf.applyAsInt(u) == level);
        effects.add(fit.effect(coefficients, compared));
        counts.add(PanelCounts.of(panel, compared));
        levels.add(level);
      } catch (DesignException undefined) {
        problems.add(new Missing(level, undefined.problem()));
      }
    }
    if (effects.isEmpty()) {
      throw new DesignException(problems.get(0).problem());
    }
    int[] estimated = levels.build().toArray();
    IntPredicate all =
        compared(panel, u -> Arrays.binarySearch(estimated, levelOf.applyAsInt(u)) >= 0);
    effects.add(mean(fit, effects, all));
    counts.add(PanelCounts.of(panel, all));
    if (!options.firstEdition()) {
      effects.replaceAll(PeriodEffect::allowingForUnseen);
    }
    return new EffectsOverTime(model, estimated, effects, counts, problems);
  }

  // Some treated units, and the controls of their strata.
  private static IntPredicate compared(Panel panel, IntPredicate chosen) {
    int[] conditions = panel.conditions();
    boolean[] held = new boolean[panel.strata().blocks()];
    for (int unit = 0; unit < conditions.length; unit++) {
      held[panel.strata().block(unit)] |= conditions[unit] == 1 && chosen.test(unit);
    }
    return unit -> conditions[unit] == 1 ? chosen.test(unit) : held[panel.strata().block(unit)];
  }

  // Where columns are collinear, one that is kept may still stand for a mix of their effects.
  private static boolean isolates(double[] coefficients, double[][] columns, int own) {
    return IntStream.range(0, columns.length)
        .allMatch(k -> Math.abs(Vectors.dot(coefficients, columns[k]) - (k == own ? 1 : 0)) < 1e-6);
  }

  private static PeriodEffect mean(
      PeriodFit fit, List<PeriodEffect> effects, IntPredicate compared) {
    Linearization first = effects.get(0).linearization();
    double share = 1.0 / effects.size();
    double value = 0;
    double[] armMeans = new double[2];
    double[] coefficients = new double[first.terms().length];
    double[] scores = new double[effects.get(0).variance().scores().length];
    for (PeriodEffect effect : effects) {
      Linearization own = effect.linearization();
      value += share * own.value();
      Vectors.addScaled(armMeans, share, own.armMeans(), 0, armMeans.length);
      Vectors.addScaled(coefficients, share, own.units().coefficients(), 0, coefficients.length);
      Vectors.addScaled(scores, share, effect.variance().scores(), 0, scores.length);
    }
    Units units = new Units(coefficients, first.units().arm(), first.units().owner());
    return fit.effect(
        new Linearization(value, armMeans, units, first.terms(), first.rounding()),
        scores,
        compared);
  }
}
