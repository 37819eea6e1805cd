package designate.bridge;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A later pass: it hands each usable row to every sample that holds the row's group. */
final class SamplePass implements Consumer<Chunk> {
  private final RowLayout layout;
  private final GroupIndex index;
  // For each measure and group, a linked list of the group's places in samples.
  private final @Nullable Place[][] places;

  private record Place(Sample sample, int cluster, @Nullable Place next) {}

  SamplePass(RowLayout layout, GroupIndex index, List<Sample> samples) {
    this.layout = layout;
    this.index = index;
    places = new Place[layout.measures()][index.count()];
    for (Sample sample : samples) {
      int[] groups = sample.groups();
      for (int cluster = 0; cluster < groups.length; cluster++) {
        places[sample.measure()][groups[cluster]] =
            new Place(sample, cluster, places[sample.measure()][groups[cluster]]);
      }
    }
  }

  @Override
  public void accept(Chunk chunk) {
    int[] groups = layout.groups(chunk, index);
    double[] weights = layout.weights(chunk);
    byte[][] fates = layout.fates(chunk, weights);
    for (int measure = 0; measure < fates.length; measure++) {
      double[][] sources = layout.sources(chunk, measure);
      double[] row = new double[layout.covariates().count() + layout.outcomes(measure)];
      for (int i = 0; i < groups.length; i++) {
        if (groups[i] >= 0 && fates[measure][i] == RowLayout.USED) {
          layout.covariates().fill(sources, i, row);
          for (Place place = places[measure][groups[i]]; place != null; place = place.next()) {
            place.sample().add(place.cluster(), weights[i], row);
          }
        }
      }
    }
  }
}
