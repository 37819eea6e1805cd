package designate.bridge;

import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A later pass: it hands each usable row to every sample that holds the row's group. */
final class SamplePass implements Consumer<Chunk> {
  private final RowLayout layout;
  private final GroupIndex index;
  private final List<Sample> samples;
  // For each measure and group, a linked list of the group's places in samples.
  private final @Nullable Place[][] places;

  private record Place(Sample sample, int cluster, @Nullable Place next) {}

  SamplePass(RowLayout layout, GroupIndex index, List<Sample> samples) {
    this.layout = layout;
    this.index = index;
    this.samples = samples;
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
      for (int i = 0; i < groups.length; i++) {
        if (groups[i] >= 0 && fates[measure][i] == RowLayout.USED) {
          for (Place place = places[measure][groups[i]]; place != null; place = place.next()) {
            place.sample().select(i, place.cluster(), weights[i]);
          }
        }
      }
    }
    double[][][] columns = layout.columns(chunk);
    for (Sample sample : samples) {
      sample.addSelected(columns[sample.measure()]);
    }
  }
}
