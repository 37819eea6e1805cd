package designate.rows;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The inputs of a run of rows, as they arrived. An input that was not sent is absent. */
final class Columns {
  private final @Nullable Object[] values;
  private final boolean[] gaps;
  private int[] groups = {};

  Columns(int inputs) {
    values = new Object[inputs];
    gaps = new boolean[inputs];
  }

  /** Takes an array of doubles or of ints. It must be inspected before it is read. */
  void set(int input, Object array) {
    values[input] = array;
  }

  /** Shows an input to its profile, and notes whether it has gaps. */
  void inspect(int input, Profile profile) {
    Object array = get(input);
    gaps[input] =
        array instanceof int[] integers ? profile.add(integers) : profile.add((double[]) array);
  }

  /** Takes each row's group. */
  void setGroups(int[] ofRows) {
    groups = ofRows;
  }

  int[] groups() {
    return groups;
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
