package designate.bridge;

import designate.description.BlockHeterogeneity;
import designate.description.BlockSpread;
import designate.description.BlockSummary;
import designate.inference.Analysis;
import designate.inference.BlockEffects;
import designate.parallel.Task;
import designate.variance.SeType;
import java.util.List;

/** Requests about the blocks' own effects. */
final class BlockRequests {
  private BlockRequests() {}

  static Task<Message> effects(Message request) {
    Analysis analysis = Marshal.analysis(request);
    BlockEffects effects = new BlockEffects(analysis, analysis.seType(), request.integer("limit"));
    return Operations.replying(
        effects,
        estimates -> {
          List<BlockSummary> blocks =
              BlockSummary.of(
                  analysis.moments().clusters(), analysis.assignment(), estimates.size());
          return new Message()
              .put("nobs", Message.column(blocks, BlockSummary::persons))
              .put("n_treated", blocks.stream().mapToInt(BlockSummary::treated).toArray())
              .put("n_control", blocks.stream().mapToInt(BlockSummary::control).toArray())
              .put("weight", Message.column(blocks, BlockSummary::share))
              .put("se_type", effects.seType())
              .put("table", Marshal.table(estimates, request.number("alpha")));
        });
  }

  static Task<Message> heterogeneity(Message request) {
    Analysis analysis = Marshal.analysis(request);
    return Operations.replying(
        new BlockEffects(analysis, SeType.CALIBRATED, Integer.MAX_VALUE),
        estimates -> {
          BlockHeterogeneity result = BlockHeterogeneity.of(analysis, estimates);
          // A small block's effect cannot be told from its error, so the spread of all is unknown.
          BlockSpread spread =
              analysis.assignment().smallBlocks() > 0
                  ? BlockSpread.NONE
                  : result.spread(request.has("alpha") ? request.number("alpha") : 0.05);
          Message reply =
              new Message()
                  .put("tested", result.tested())
                  .put(
                      "spread",
                      new Message()
                          .put("sd", spread.deviation())
                          .put("sd.low", spread.low())
                          .put("sd.high", spread.high()));
          result.test().ifPresent(test -> reply.put("test", Marshal.write(test)));
          return reply;
        });
  }
}
