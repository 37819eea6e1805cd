package designate.bridge;

import designate.moments.ClusterMoments;
import designate.moments.Clusters;
import designate.moments.DesignException;
import designate.moments.MomentAccumulator;
import designate.moments.Problem;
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
  private static final int WEIGHT = RowLayout.FATES;
  private static final int STRIDE = RowLayout.FATES + 1;

  private final RowLayout layout;
  private final GroupIndex index;
  private final double[][] tallies;
  private @Nullable MomentAccumulator moments;
  private long accumulated;

  Census(RowLayout layout, GroupIndex index, boolean accumulate) {
    this.layout = layout;
    this.index = index;
    tallies = new double[layout.measures()][0];
    moments =
        accumulate ? new MomentAccumulator(layout.covariates().count(), layout.outcomes(0)) : null;
  }

  @Override
  public void accept(Chunk chunk) {
    int[] groups = layout.groups(chunk, index);
    double[] weights = layout.weights(chunk);
    byte[][] fates = layout.fates(chunk, weights);
    for (int measure = 0; measure < tallies.length; measure++) {
      if (tallies[measure].length < index.count() * STRIDE) {
        tallies[measure] =
            Arrays.copyOf(tallies[measure], (index.count() + index.count() / 2) * STRIDE);
      }
      count(groups, weights, fates[measure], tallies[measure]);
    }
    if (moments != null) {
      accumulate(moments, chunk, groups, weights, fates[0]);
    }
  }

  private static void count(int[] groups, double[] weights, byte[] fates, double[] tally) {
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0) {
        DesignException.throwIf(
            weights[i] < 0 || weights[i] == Double.POSITIVE_INFINITY, Problem.INVALID_VALUE);
        tally[groups[i] * STRIDE + fates[i]]++;
        if (fates[i] == RowLayout.USED) {
          tally[groups[i] * STRIDE + WEIGHT] += weights[i];
        }
      }
    }
  }

  private void accumulate(
      MomentAccumulator target, Chunk chunk, int[] groups, double[] weights, byte[] fates) {
    boolean[] unplaced = layout.unplaced(chunk);
    double[][] sources = layout.sources(chunk, 0);
    CovariateColumns covariates = layout.covariates();
    double[] row = new double[covariates.count() + layout.outcomes(0)];
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && fates[i] == RowLayout.USED && !unplaced[i]) {
        covariates.fill(sources, i, row);
        target.add(groups[i], weights[i], row);
        accumulated++;
      }
    }
  }

  /** Returns the groups' keys and counts. */
  Message write() {
    double[][] keys = new double[GroupIndex.KEYS][];
    Arrays.setAll(keys, index::key);
    int[] all = MathArrays.natural(index.count());
    List<Message> counts = new ArrayList<>();
    for (int measure = 0; measure < tallies.length; measure++) {
      counts.add(
          new Message()
              .put("used", gather(measure, all, RowLayout.USED))
              .put("zero_weight", gather(measure, all, RowLayout.ZERO_WEIGHT))
              .put("weight", gather(measure, all, RowLayout.NO_WEIGHT))
              .put("outcome", gather(measure, all, RowLayout.NO_OUTCOME))
              .put("covariate", gather(measure, all, RowLayout.NO_COVARIATE)));
    }
    return new Message().put("keys", keys).put("counts", counts);
  }

  /** Returns the groups of a sample as clusters, with their weights as given. */
  Clusters clusters(int measure, int[] groups, int[] clustersPerBlock) {
    return new Clusters(
        clustersPerBlock, gather(measure, groups, RowLayout.USED), gather(measure, groups, WEIGHT));
  }

  /** Returns a sample's moments, if exactly its rows were accumulated, and lets go of them. */
  Optional<ClusterMoments> takeMoments(int[] groups, Clusters clusters) {
    MomentAccumulator taken = moments;
    moments = null;
    return taken != null && clusters.persons() == (double) accumulated
        ? Optional.of(taken.finish(groups, clusters.countsByBlock()))
        : Optional.empty();
  }

  private double[] gather(int measure, int[] groups, int field) {
    double[] values = new double[groups.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = tallies[measure][groups[i] * STRIDE + field];
    }
    return values;
  }
}
