package designate.periods;

import designate.estimate.Model;
import designate.inference.Options;
import designate.moments.DesignException;
import designate.moments.Problem;
import designate.parallel.Task;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An effect for each period, or for each duration of treatment, and their plain mean.
 *
 * @param model the model that gave them
 * @param levels the periods from 0, or the durations from 1, that can be told from time
 * @param effects the effect of each, and then their mean if there is any
 * @param counts for each effect, its treated units and the controls of their strata
 * @param problems for each level without an effect, that level and why
 */
public record EffectsOverTime(
    Model model,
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

  /** Prepares each period's effect, under the model that the options give the average effect. */
  public static Task<EffectsOverTime> byPeriod(Panel panel, Options options) {
    return new Estimation(panel, PeriodModels.checked(options, panel), options, panel::period);
  }

  /**
   * Prepares each duration's effect, under the mixed model or else the restricted one. Units whose
   * durations are unknown are left out.
   *
   * @throws DesignException if a cluster leaves treatment, or no duration is known
   */
  public static Task<EffectsOverTime> byDuration(Panel all, Options options, Durations durations) {
    Timeline timeline = all.timeline();
    DesignException.throwIf(timeline.leavers().length > 0, Problem.LEAVES_TREATMENT);
    Panel panel = all.keeping(unit -> durations.isKnown(timeline, unit));
    DesignException.throwIf(PanelCounts.of(panel).units()[1] == 0, Problem.NO_TREATED_ROWS);
    Model model = options.model().filter(Model.MIXED::equals).orElse(Model.RESTRICTED);
    return new Estimation(panel, model, options, unit -> durations.ofUnit()[panel.units()[unit]]);
  }

  /** Fits one regression, and then takes a step for each level. */
  private static final class Estimation implements Task<EffectsOverTime> {
    private final Panel panel;
    private final int[] levels;
    private final Treatments treatments;
    private final PeriodFit fit;
    private final @Nullable PeriodEffect[] effects;
    private final PanelCounts[] counts;
    private final Problem[] problems;

    Estimation(Panel panel, Model model, Options options, IntUnaryOperator levelOf) {
      this.panel = panel;
      int[] conditions = panel.conditions();
      int[] found =
          IntStream.range(0, conditions.length)
              .filter(unit -> conditions[unit] == 1)
              .map(levelOf)
              .distinct()
              .sorted()
              .toArray();
      int[] terms = new int[conditions.length];
      Arrays.setAll(
          terms, u -> conditions[u] == 1 ? Arrays.binarySearch(found, levelOf.applyAsInt(u)) : -1);
      levels = found;
      treatments = new Treatments(terms, levels.length);
      fit = new PeriodFit(panel, model, options, treatments);
      effects = new PeriodEffect[levels.length];
      counts = new PanelCounts[levels.length];
      problems = new Problem[levels.length];
    }

    @Override
    public int steps() {
      return levels.length;
    }

    @Override
    public void run(int step) {
      IntPredicate compared = compared(term -> term == step);
      double[] coefficients =
          fit.model() == Model.INTERACTED
              ? PeriodModels.pooledContrasts(panel, panel.conditions(), compared)
              : fit.regression().coefficients(step);
      try {
        DesignException.throwIf(!isolates(coefficients, step), Problem.CONFOUNDED_WITH_TIME);
        effects[step] = fit.effect(coefficients, compared);
        counts[step] = PanelCounts.of(panel, compared);
      } catch (DesignException undefined) {
        problems[step] = undefined.problem();
      }
    }

    // The treated units of some terms, and the controls of their strata.
    private IntPredicate compared(IntPredicate chosen) {
      int[] terms = treatments.ofUnit();
      boolean[] held = new boolean[panel.strata().blocks()];
      for (int unit = 0; unit < terms.length; unit++) {
        held[panel.strata().block(unit)] |= terms[unit] >= 0 && chosen.test(terms[unit]);
      }
      return unit -> terms[unit] >= 0 ? chosen.test(terms[unit]) : held[panel.strata().block(unit)];
    }

    // Where columns are collinear, one that is kept may still stand for a mix of their effects.
    private boolean isolates(double[] coefficients, int own) {
      double[] totals = treatments.totals(coefficients);
      totals[own] -= 1;
      return Arrays.stream(totals).allMatch(total -> Math.abs(total) < 1e-6);
    }

    @Override
    public EffectsOverTime result() {
      IntStream.Builder estimated = IntStream.builder();
      List<PeriodEffect> made = new ArrayList<>();
      List<PanelCounts> counted = new ArrayList<>();
      List<Missing> missing = new ArrayList<>();
      for (int k = 0; k < levels.length; k++) {
        PeriodEffect effect = effects[k];
        if (effect == null) {
          missing.add(new Missing(levels[k], problems[k]));
        } else {
          estimated.add(levels[k]);
          made.add(effect);
          counted.add(counts[k]);
        }
      }
      if (!made.isEmpty()) {
        IntPredicate all = compared(term -> effects[term] != null);
        made.add(fit.mean(made, all));
        counted.add(PanelCounts.of(panel, all));
      }
      if (!fit.options().isFirstEdition()) {
        made.replaceAll(PeriodEffect::allowingForUnseen);
      }
      return new EffectsOverTime(fit.model(), estimated.build().toArray(), made, counted, missing);
    }
  }
}
