package designate.bridge;

import designate.design.Headcount;
import designate.estimate.Level;
import designate.estimate.Model;
import designate.inference.Options;
import designate.parallel.Task;
import designate.periods.Persistence;
import designate.planning.ScheduledTrial;
import designate.simulation.CollinearityStudy;
import designate.simulation.CoverageStudy;
import designate.simulation.Performance;
import designate.simulation.Population;
import designate.simulation.PopulationTheory;
import designate.simulation.RatioBias;
import designate.simulation.TrialGenerator;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Requests that re-randomize a known population, or generate a trial. */
final class SimulationRequests {
  private SimulationRequests() {}

  static long seed(Message request) {
    int[] halves = request.integers("seed");
    return ((long) halves[0] << Integer.SIZE) + halves[1];
  }

  private static Population readPopulation(Message request) {
    return new Population(SampleMessages.moments(request), request.integers("treated_per_block"));
  }

  static Task<Message> population(Message request) {
    Population population = readPopulation(request);
    PopulationTheory theory = new PopulationTheory(population, Level.PERSON);
    PopulationTheory aggregated = new PopulationTheory(population, Level.CLUSTER);
    RatioBias bias = new RatioBias(theory, request.integer("draws"), seed(request));
    List<Model> models = List.of(Model.INTERACTED, Model.RESTRICTED, Model.HAJEK);
    List<Integer> blocks = IntStream.range(0, population.clusters().blocks()).boxed().toList();
    List<PopulationTheory.Terms> terms = blocks.stream().map(theory::blockTerms).toList();
    return Operations.replying(
        bias,
        biases ->
            new Message()
                .put(
                    "models",
                    new Message()
                        .put("estimand", Message.column(models, population::estimand))
                        .put("variance", Message.column(models, theory::variance))
                        .put("variance_aggregated", Message.column(models, aggregated::variance)))
                .put(
                    "blocks",
                    new Message()
                        .put("weight", Message.column(blocks, population.clusters()::blockShare))
                        .put("effect", Message.column(blocks, population::blockEffect))
                        .put("variance", Message.column(terms, PopulationTheory.Terms::variance))
                        .put("treated_term", Message.column(terms, PopulationTheory.Terms::treated))
                        .put("control_term", Message.column(terms, PopulationTheory.Terms::control))
                        .put(
                            "heterogeneity_term",
                            Message.column(terms, PopulationTheory.Terms::heterogeneity))
                        .put("bias", Message.column(biases, RatioBias.OfBlock::value))
                        .put("bias_mcse", Message.column(biases, RatioBias.OfBlock::error)))
                .put("headcount", Marshal.write(Headcount.of(population.clusters())))
                .put("bias", bias.pooled().value())
                .put("bias_mcse", bias.pooled().error())
                .put("slopes", Marshal.write(theory.slopes()))
                .put("icc", Marshal.write(theory.icc())));
  }

  static Task<Message> coverage(Message request) {
    List<Options> methods = request.messages("methods").stream().map(Marshal::options).toList();
    CoverageStudy study =
        new CoverageStudy(
            readPopulation(request),
            methods,
            request.number("alpha"),
            request.integer("draws"),
            seed(request));
    return Operations.replying(
        study,
        results ->
            new Message()
                .put("exact", study.assignments().exact())
                .put("methods", results.stream().map(SimulationRequests::write).toList()));
  }

  private static Message write(Performance performance) {
    Message figures = new Message().put("estimand", performance.estimand());
    put(figures, "bias", performance.bias());
    put(figures, "true_se", performance.trueStandardError());
    put(figures, "mean_se", performance.meanStandardError());
    put(figures, "coverage", performance.coverage());
    put(figures, "rejection", performance.rejection());
    put(figures, "notice", performance.flagged());
    Message later = new Message();
    put(later, "silent_miss", performance.silentMisses());
    Message message =
        new Message().put("figures", figures.put("draws", performance.draws())).put("later", later);
    performance.model().ifPresent(model -> message.put("model", model));
    performance.problem().ifPresent(problem -> message.put("problem", problem));
    return message;
  }

  private static void put(Message message, String name, Performance.Figure figure) {
    message.put(name, figure.value()).put(name + "_mcse", figure.error());
  }

  static Task<Message> collinearity(Message request) {
    List<CollinearityStudy.Cell> cells = new ArrayList<>();
    int[] sizes = request.integers("sizes");
    for (Message cell : request.messages("cells")) {
      cells.add(
          new CollinearityStudy.Cell(
              cell.integer("covariates"),
              cell.number("icc"),
              cell.integer("clusters"),
              cell.integer("treated"),
              sizes[0],
              sizes[1]));
    }
    return Operations.replying(
        new CollinearityStudy(
            cells, request.integer("data_sets"), request.integer("draws"), seed(request)),
        results ->
            new Message()
                .put("r2_persons", Message.column(results, r -> r.persons().value()))
                .put("r2_persons_mcse", Message.column(results, r -> r.persons().error()))
                .put(
                    "r2_persons_approx",
                    Message.column(results, CollinearityStudy.Result::personsExpected))
                .put("r2_clusters", Message.column(results, r -> r.means().value()))
                .put("r2_clusters_mcse", Message.column(results, r -> r.means().error()))
                .put(
                    "r2_clusters_approx",
                    Message.column(results, CollinearityStudy.Result::meansExpected)));
  }

  static Message generate(Message request) {
    TrialGenerator.Layout layout =
        new TrialGenerator.Layout(
            request.integers("clusters"),
            request.has("schedule") ? new int[0] : request.integers("treated"),
            request.number("size"),
            request.number("size_sdlog"));
    TrialGenerator.Baseline baseline =
        new TrialGenerator.Baseline(
            request.number("icc"),
            request.integer("covariates"),
            request.number("covariate_icc"),
            request.number("r2"),
            request.number("block_sd"),
            request.choice("errors", TrialGenerator.Errors.class),
            request.has("prevalence") ? request.number("prevalence") : Double.NaN);
    TrialGenerator.Effects effects =
        new TrialGenerator.Effects(
            request.number("effect"), request.number("block_effect_sd"),
            request.number("cluster_effect_sd"), request.number("size_effect"));
    if (!request.has("schedule")) {
      return write(new TrialGenerator(layout, baseline, effects).generate(seed(request)));
    }
    Persistence persistence =
        new Persistence(
            request.number("autocorrelation"),
            request.flag("decay"),
            request.number("person_autocorrelation"));
    ScheduledTrial.Model model =
        new ScheduledTrial.Model(
            layout,
            baseline,
            effects,
            ScheduleMessages.schedule(request),
            persistence,
            request.number("trend"));
    ScheduledTrial drawn = new ScheduledTrial(model, seed(request));
    return write(drawn.trial())
        .put("period", drawn.period())
        .put("sequence", drawn.sequence())
        .put("person", drawn.person());
  }

  private static Message write(TrialGenerator.Trial trial) {
    return new Message()
        .put("block", trial.block())
        .put("cluster", trial.cluster())
        .put("treatment", trial.arm())
        .put("outcomes", trial.outcomes())
        .put("covariates", trial.covariates());
  }
}
