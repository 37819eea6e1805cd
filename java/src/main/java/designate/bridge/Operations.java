package designate.bridge;

import designate.inference.BlockEffects;
import designate.moments.ClusterProducts;
import designate.moments.Clusters;
import designate.moments.Estimand;
import designate.moments.ProductPooling;
import designate.parallel.Task;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The requests that need no rows, by name. */
final class Operations {
  private Operations() {}

  /** Returns the task for a request that may take long, or null for any other. */
  static @Nullable Task<Message> task(Message request) {
    return switch (request.text("operation")) {
      case "block_effects" -> EstimateRequests.blockEffects(request);
      case "block_heterogeneity" -> EstimateRequests.blockHeterogeneity(request);
      case "randomization" -> SimulationRequests.randomization(request);
      case "population" -> SimulationRequests.population(request);
      case "coverage" -> SimulationRequests.coverage(request);
      case "collinearity" -> SimulationRequests.collinearity(request);
      default -> null;
    };
  }

  static Message answer(Message request) {
    String operation = request.text("operation");
    return switch (operation) {
      case "pool_products" -> poolProducts(request);
      case "estimate" -> EstimateRequests.estimate(request);
      case "block_covariance" ->
          new Message().put("rows", new BlockEffects(Marshal.analysis(request)).covariance());
      case "intervals" -> Marshal.table(Marshal.estimates(request), request.number("alpha"));
      case "contrasts" -> EstimateRequests.contrasts(request);
      case "test_equal" -> Marshal.write(EstimateRequests.joint(request).testEqual());
      case "diagnose" -> DiagnosticRequests.diagnose(request);
      case "balance" -> DiagnosticRequests.balance(request);
      case "describe" -> DiagnosticRequests.describe(request);
      case "plan" -> PowerRequest.answer(request);
      case "generate" -> SimulationRequests.generate(request);
      default -> throw new IllegalArgumentException("unknown operation " + operation);
    };
  }

  private static Message poolProducts(Message request) {
    Clusters clusters = Marshal.clusters(request);
    double[][] centres = request.vectors("centres");
    Message moments =
        Marshal.write(
            ProductPooling.pool(
                clusters,
                request.integer("covariates"),
                centres,
                new ClusterProducts(centres.length, request.vectors("products")),
                request.choice("estimand", Estimand.class),
                request.flag("by_block") ? clusters.blocks() : 1));
    if (!request.flag("keep_products")) {
      moments.fields().remove("products");
    }
    return moments;
  }

  /** Returns a task that does another's steps and then writes a reply. */
  static <R> Task<Message> replying(Task<R> task, Function<R, Message> write) {
    return new Task<>() {
      @Override
      public int steps() {
        return task.steps();
      }

      @Override
      public void run(int step) {
        task.run(step);
      }

      @Override
      public Message result() {
        return write.apply(task.result());
      }
    };
  }
}
