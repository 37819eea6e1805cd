package designate.bridge;

import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.MomentAccumulator;
import designate.moments.RowSelection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * The first pass: it counts each group's rows by their fate. Where one estimate from all the usable
 * rows is likely, it also accumulates their moments, so that no second pass is needed.
 */
final class Census implements Consumer<Chunk> {
  private final RowLayout layout;
  private final GroupIndex index;
  private final Tally[] tallies;
  private final RowSelection selection = new RowSelection();
  private @Nullable MomentAccumulator moments;
  private long accumulated;

  Census(RowLayout layout, GroupIndex index, boolean accumulate) {
    this.layout = layout;
    this.index = index;
    tallies = new Tally[layout.measures()];
    for (int measure = 0; measure < tallies.length; measure++) {
      tallies[measure] = new Tally();
    }
    moments = accumulate ? new MomentAccumulator(layout.covariates(), layout.outcomes(0)) : null;
  }

  @Override
  public void accept(Chunk chunk) {
    int[] groups = layout.groups(chunk, index);
    double[] weights = layout.weights(chunk);
    byte[][] fates = layout.fates(chunk, weights);
    for (int measure = 0; measure < tallies.length; measure++) {
      tallies[measure].add(groups, index.count(), weights, fates[measure]);
    }
    if (moments != null) {
      accumulate(moments, chunk, groups, weights, fates[0]);
    }
  }

  private void accumulate(
      MomentAccumulator target, Chunk chunk, int[] groups, double[] weights, byte[] fates) {
    byte[] unplaced = layout.unplaced(chunk);
    selection.clear();
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && fates[i] == RowLayout.USED && unplaced[i] == RowLayout.USED) {
        selection.add(i, groups[i], weights[i]);
      }
    }
    target.add(selection, layout.columns(chunk)[0]);
    accumulated += selection.count();
  }

  /** Returns the groups' keys and counts. */
  Message write() {
    double[][] keys = new double[GroupIndex.KEYS][];
    Arrays.setAll(keys, index::key);
    int[] all = MathArrays.natural(index.count());
    List<Message> counts = new ArrayList<>();
    for (Tally tally : tallies) {
      counts.add(
          new Message()
              .put("used", tally.rows(RowLayout.USED, all))
              .put("zero_weight", tally.rows(RowLayout.ZERO_WEIGHT, all))
              .put("weight", tally.rows(RowLayout.NO_WEIGHT, all))
              .put("outcome", tally.rows(RowLayout.NO_OUTCOME, all))
              .put("covariate", tally.rows(RowLayout.NO_COVARIATE, all)));
    }
    return new Message().put("keys", keys).put("counts", counts);
  }

  /** Returns the groups of a sample as clusters, with their weights as given. */
  Clusters clusters(int measure, int[] groups, int[] clustersPerBlock) {
    return new Clusters(
        clustersPerBlock,
        tallies[measure].rows(RowLayout.USED, groups),
        tallies[measure].weights(groups));
  }

  /** Returns a sample's moments, if exactly its rows were accumulated, and lets go of them. */
  Optional<ClusterMoments> takeMoments(int[] groups, Clusters clusters) {
    MomentAccumulator taken = moments;
    moments = null;
    return taken != null && clusters.persons() == (double) accumulated
        ? Optional.of(taken.finish(groups, clusters.countsByBlock()))
        : Optional.empty();
  }
}
