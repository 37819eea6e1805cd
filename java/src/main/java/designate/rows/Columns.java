package designate.rows;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The inputs of a run of rows, as they arrived. An input that was not sent is absent. */
final class Columns {
  private final @Nullable Object[] values;
  private final boolean[] gaps;
  private int[] groups = {};
  private int groupsSoFar;

  Columns(int inputs) {
    values = new Object[inputs];
    gaps = new boolean[inputs];
  }

  /** Takes an array of doubles or of ints, and shows it to its profile. */
  void set(int input, Object array, Profile profile) {
    values[input] = array;
    gaps[input] =
        array instanceof int[] integers ? profile.add(integers) : profile.add((double[]) array);
  }

  /** Takes each row's group, and the number of groups in the table up to these rows' end. */
  void setGroups(int[] ofRows, int soFar) {
    groups = ofRows;
    groupsSoFar = soFar;
  }

  int[] groups() {
    return groups;
  }

  int groupsSoFar() {
    return groupsSoFar;
  }

  boolean has(int input) {
    return input >= 0 && input < values.length && values[input] != null;
  }

  boolean hasGaps(int input) {
    return has(input) && gaps[input];
  }

  Object get(int input) {
    return Objects.requireNonNull(values[input]);
  }
}
