package designate.bridge;

import designate.estimate.Grouping;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.inference.Estimate;
import designate.inference.JointTest;
import designate.moments.Clusters;
import designate.parallel.Task;
import designate.variance.SeType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Requests about the blocks' own effects. */
final class BlockRequests {
  private BlockRequests() {}

  static Task<Message> effects(Message request) {
    Analysis analysis = Marshal.analysis(request);
    BlockEffects effects = new BlockEffects(analysis, analysis.seType(), request.integer("limit"));
    Clusters clusters = analysis.moments().clusters();
    return Operations.replying(
        effects,
        estimates -> {
          double[] shares = new double[estimates.size()];
          Arrays.setAll(shares, clusters::blockShare);
          double[] persons = new double[shares.length];
          Arrays.setAll(
              persons,
              b -> StatUtils.sum(clusters.sizes(), clusters.start(b), clusters.countIn(b)));
          Grouping cells = analysis.assignment().cells();
          return new Message()
              .put("nobs", persons)
              .put(
                  "n_treated",
                  IntStream.range(0, shares.length).map(b -> cells.count(2 * b + 1)).toArray())
              .put(
                  "n_control",
                  IntStream.range(0, shares.length).map(b -> cells.count(2 * b)).toArray())
              .put("weight", shares)
              .put("se_type", effects.seType())
              .put("table", Marshal.table(estimates, request.number("alpha")));
        });
  }

  static Task<Message> heterogeneity(Message request) {
    return Operations.replying(
        new BlockEffects(Marshal.analysis(request), SeType.CALIBRATED, Integer.MAX_VALUE),
        estimates -> {
          int[] usable =
              IntStream.range(0, estimates.size())
                  .filter(b -> estimates.get(b).standardError() > 0)
                  .toArray();
          List<Estimate> tested = Arrays.stream(usable).mapToObj(estimates::get).toList();
          Message reply = new Message().put("tested", usable);
          return usable.length < 2
              ? reply
              : reply.put("test", Marshal.write(JointTest.ofEqualIndependent(tested)));
        });
  }
}
