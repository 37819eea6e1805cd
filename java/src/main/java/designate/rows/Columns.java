package designate.rows;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The inputs of a run of rows, as they arrived. An input that was not sent is absent. */
final class Columns {
  private final @Nullable Object[] values;
  private final boolean[] gaps;
  private int[] groups = {};
  private int groupsSoFar;
  private volatile int groupedRows;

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

  /** Takes the groups of the first rows, and the number of groups in the table up to their end. */
  void setGroups(int[] ofRows, int rows, int soFar) {
    groups = ofRows;
    groupsSoFar = soFar;
    groupedRows = rows;
  }

  /** Returns how many rows have their groups. Another thread may read those rows. */
  int groupedRows() {
    return groupedRows;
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
