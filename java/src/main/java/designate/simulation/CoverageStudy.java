package designate.simulation;

import designate.design.Cautions;
import designate.estimate.Assignment;
import designate.estimate.Model;
import designate.inference.Analysis;
import designate.inference.Estimate;
import designate.inference.Options;
import designate.inference.Scale;
import designate.moments.ClusterMoments;
import designate.moments.DesignException;
import designate.parallel.Task;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Re-randomizes a known population and analyses every assignment in several ways. */
public final class CoverageStudy implements Task<List<Performance>> {
  private final Population population;
  private final List<Options> methods;
  private final double alpha;
  private final Assignments assignments;
  private final boolean needsProducts;
  private final Map<List<Enum<?>>, Double> estimands = new HashMap<>();
  private final Performance.Draw[][] draws;

  /** Prepares the study, over all assignments if there are at most {@code count}. */
  public CoverageStudy(
      Population population, List<Options> methods, double alpha, int count, long seed) {
    this.population = population;
    this.methods = methods;
    this.alpha = alpha;
    assignments = population.assignments(count, seed);
    needsProducts = methods.stream().anyMatch(Options::needsProducts);
    for (Model model : Model.parallel()) {
      for (Scale scale : Scale.values()) {
        estimands.put(List.of(model, scale), population.estimand(model, scale));
      }
    }
    draws = new Performance.Draw[methods.size()][assignments.count()];
  }

  /** Returns the assignments. */
  public Assignments assignments() {
    return assignments;
  }

  @Override
  public int steps() {
    return assignments.steps();
  }

  @Override
  public void run(int step) {
    assignments.forStep(step, this::analyse);
  }

  private void analyse(int index) {
    Assignment assignment = new Assignment(population.clusters(), assignments.get(index));
    ClusterMoments observed =
        needsProducts ? population.observeWithProducts(assignment) : population.observe(assignment);
    for (int method = 0; method < draws.length; method++) {
      try {
        draws[method][index] = summarize(new Analysis(observed, assignment, methods.get(method)));
      } catch (DesignException e) {
        draws[method][index] = new Performance.Failed(e.problem());
      }
    }
  }

  private Performance.Draw summarize(Analysis analysis) {
    Estimate estimate = analysis.estimate();
    double estimand =
        Objects.requireNonNull(
            estimands.get(List.of(analysis.model(), analysis.options().scale())));
    // Without a standard error there is no interval: it neither covers nor rejects.
    double margin = estimate.margin(alpha);
    return new Performance.Analysed(
        analysis.model(),
        estimand,
        estimate,
        Math.abs(estimate.value() - estimand) <= margin,
        Math.abs(estimate.value()) > margin,
        Cautions.of(analysis, alpha).any());
  }

  @Override
  public List<Performance> result() {
    return Arrays.stream(draws).map(own -> new Performance(own, assignments.exact())).toList();
  }
}
