package designate.bridge;

import designate.design.Roster;
import designate.parallel.Task;
import designate.planning.BalanceScore;
import designate.planning.ConstrainedDraw;
import designate.planning.KeptSet;
import designate.planning.Shares;
import designate.randomization.Allocation;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.math3.random.MersenneTwister;
import org.apache.commons.math3.random.RandomGenerator;

/** The request to assign clusters to arms, freely or under a constraint on balance. */
final class AssignmentRequest {
  private final Message request;
  private final RandomGenerator random;
  private final Allocation allocation;

  AssignmentRequest(Message request) {
    this.request = request;
    random = new MersenneTwister(request.integers("seed"));
    allocation =
        Allocation.draw(request.integers("clusters_per_block"), request.numbers("shares"), random);
  }

  /** Holds a trial's assignment against some that are listed. */
  static Message match(Message request) {
    Roster roster = SampleMessages.roster(request);
    int[] listed = request.integers("arms");
    return new Message()
        .put("differing", roster.differences(listed))
        .put("first_permutes", roster.isPermutedBy(listed));
  }

  Message free() {
    return write(allocation.assign(random));
  }

  Task<Message> constrained() {
    BalanceScore score = new BalanceScore(allocation, request.vectors("columns"));
    return Operations.replying(
        new ConstrainedDraw(
            allocation, score, request.integer("most"), request.number("keep"), random),
        draw -> write(draw, score));
  }

  private Message write(int[] assignment) {
    return new Message()
        .put("arm", assignment)
        .put("possible", allocation.possible())
        .put(
            "leftovers",
            !Shares.splitWhole(request.numbers("clusters_per_block"), request.numbers("shares")));
  }

  private Message write(ConstrainedDraw.Result draw, BalanceScore score) {
    int[] assignment = draw.assignment();
    List<Message> columns =
        IntStream.range(0, request.vectors("columns").length)
            .mapToObj(
                c ->
                    new Message()
                        .put("varies", score.varies(c))
                        .put("means", score.armMeans(c, assignment))
                        .put("difference", score.largestDifference(c, assignment)))
            .toList();
    KeptSet kept = draw.kept();
    KeptSet.Chance chance = kept.mostChanged(draw.scores().length < allocation.possible());
    return write(assignment)
        .put("score", score.of(assignment))
        .put("multiplier", score.multiplier())
        .put("scores", draw.scores())
        .put("cutoff", draw.cutoff())
        .put("columns", columns)
        .put("kept", kept.count())
        .put("few_kept", kept.isTooFewToTest())
        .put("members", Arrays.asList(kept.members()))
        .put("pairs", write(kept.tiedPairs()))
        .put(
            "chance",
            new Message()
                .put("cluster", chance.cluster())
                .put("arm", chance.arm())
                .put("kept", chance.kept())
                .put("free", chance.free())
                .put("matters", chance.matters()));
  }

  private static Message write(KeptSet.TiedPairs pairs) {
    return new Message()
        .put("count", pairs.count())
        .put("first", Message.column(pairs.worst(), KeptSet.Pair::first))
        .put("second", Message.column(pairs.worst(), KeptSet.Pair::second))
        .put("kept", Message.column(pairs.worst(), KeptSet.Pair::kept))
        .put("free", Message.column(pairs.worst(), KeptSet.Pair::free));
  }
}
