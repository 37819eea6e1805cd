package designate.rows;

import designate.design.Census;
import designate.design.Design;
import designate.numeric.Vectors;
import designate.outcomes.Responses;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Each row's group, weight and outcomes, for what depends on the outcomes' order. */
final class KeptRows {
  private final int[] groups;
  private final double[] weights;
  private final double[][] outcomes;

  KeptRows(int rows, int measures) {
    groups = new int[rows];
    weights = new double[rows];
    outcomes = new double[measures][rows];
  }

  void add(Rows rows) {
    int first = rows.chunk().first();
    int count = rows.chunk().rows();
    System.arraycopy(rows.groups(), 0, groups, first, count);
    System.arraycopy(rows.weights(), 0, weights, first, count);
    for (int measure = 0; measure < outcomes.length; measure++) {
      System.arraycopy(rows.given(measure, 0), 0, outcomes[measure], first, count);
    }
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
