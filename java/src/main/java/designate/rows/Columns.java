package designate.rows;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The inputs of a run of rows, as they arrived. An input that was not sent is absent. */
final class Columns {
  private final @Nullable Object[] values;
  private final boolean[] gaps;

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
