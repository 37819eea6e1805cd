package designate.rows;

import designate.design.Census;
import designate.design.Design;
import designate.design.Sample;
import designate.numeric.Vectors;
import designate.outcomes.Responses;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Each row's group, weight and outcomes, for what depends on the outcomes' order. */
final class KeptRows {
  private final int[] groups;
  private final double[] weights;
  private final double[][] outcomes;
  private final BitSet[] unusable;
  private final BitSet[] censored;

  /** A measure with a second outcome is a time, and that outcome is 0 where it is censored. */
  KeptRows(int rows, int measures) {
    groups = new int[rows];
    weights = new double[rows];
    outcomes = new double[measures][rows];
    unusable = Stream.generate(BitSet::new).limit(measures).toArray(BitSet[]::new);
    censored = Stream.generate(BitSet::new).limit(measures).toArray(BitSet[]::new);
  }

  void add(Rows rows, RowLayout layout) {
    int first = rows.range().first();
    int count = rows.range().rows();
    System.arraycopy(rows.groups(), 0, groups, first, count);
    System.arraycopy(rows.weights(), 0, weights, first, count);
    for (int measure = 0; measure < outcomes.length; measure++) {
      System.arraycopy(rows.given(measure, 0), 0, outcomes[measure], first, count);
      byte[] fates = rows.fates(measure);
      double[] events = layout.measures()[measure].length > 1 ? rows.given(measure, 1) : null;
      for (int i = 0; i < count; i++) {
        if (fates[i] != Rows.USED) {
          unusable[measure].set(first + i);
        } else if (events != null && events[i] == 0) {
          censored[measure].set(first + i);
        }
      }
    }
  }

  double[] weights() {
    return weights;
  }

  /** Returns each row's cluster in a measure's plan, or -1 if the row is not used. */
  int[] clusters(int measure, int[] clusterOfGroup) {
    int[] clusters = new int[groups.length];
    Arrays.setAll(
        clusters, i -> groups[i] < 0 || unusable[measure].get(i) ? -1 : clusterOfGroup[groups[i]]);
    return clusters;
  }

  /** Splits a measure's usable rows among its samples, whose clusters are the plan's, in order. */
  List<UsedRows> used(int measure, int[] clusterOfRow, List<Sample> samples) {
    int[] sizes = samples.stream().mapToInt(sample -> sample.units().length).toArray();
    int[] sampleOf = new int[Arrays.stream(sizes).sum()];
    int[] firsts = new int[sizes.length + 1];
    for (int s = 0; s < sizes.length; s++) {
      firsts[s + 1] = firsts[s] + sizes[s];
      Arrays.fill(sampleOf, firsts[s], firsts[s + 1], s);
    }
    List<IntStream.Builder> members =
        Stream.generate(IntStream::builder).limit(sizes.length).toList();
    for (int i = 0; i < clusterOfRow.length; i++) {
      if (clusterOfRow[i] >= 0) {
        members.get(sampleOf[clusterOfRow[i]]).add(i);
      }
    }
    List<UsedRows> used = new ArrayList<>();
    for (int s = 0; s < sizes.length; s++) {
      int[] places = members.get(s).build().toArray();
      int[] clusters = new int[places.length];
      boolean[] events = new boolean[places.length];
      for (int i = 0; i < places.length; i++) {
        clusters[i] = clusterOfRow[places[i]] - firsts[s];
        events[i] = !censored[measure].get(places[i]);
      }
      double[] values = Vectors.gather(outcomes[measure], places);
      used.add(
          new UsedRows(
              sizes[s], places, clusters, Vectors.gather(weights, places), values, events));
    }
    return used;
  }

  /** Returns the rows that the design places, by measure and then by subgroup. */
  List<Responses> responses(Design design) {
    List<IntStream.Builder> members =
        Stream.generate(IntStream::builder).limit(design.ids(Census.Key.SUBGROUP).length).toList();
    for (int i = 0; i < groups.length; i++) {
      if (groups[i] >= 0 && design.subgroup(groups[i]) >= 0) {
        members.get(design.subgroup(groups[i])).add(i);
      }
    }
    Responses[] responses = new Responses[outcomes.length * members.size()];
    for (int s = 0; s < members.size(); s++) {
      int[] all = members.get(s).build().toArray();
      int[] own = Arrays.stream(all).filter(i -> weights[i] > 0).toArray();
      int[] units = Arrays.stream(own).map(i -> design.unit(groups[i])).toArray();
      double[] positive = Vectors.gather(weights, own);
      for (int measure = 0; measure < outcomes.length; measure++) {
        double[] values = outcomes[measure];
        long weightless =
            Arrays.stream(all).filter(i -> !(weights[i] > 0) && Double.isNaN(values[i])).count();
        responses[measure * members.size() + s] =
            new Responses(units, positive, Vectors.gather(values, own), (int) weightless);
      }
    }
    return List.of(responses);
  }
}
