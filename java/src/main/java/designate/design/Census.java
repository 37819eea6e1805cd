package designate.design;

import java.util.List;

/**
 * A table's groups of rows that share a cluster, a block, an arm and a subgroup. A data frame and a
 * database both come down to this.
 *
 * @param groups the number of groups
 * @param keys for each {@link Key}, every group's id, which is NaN if missing. Without that column
 *     the array is empty: each group is then its own cluster, or all share one block, arm or
 *     subgroup
 * @param counts the rows, by measure
 */
public record Census(int groups, double[][] keys, List<Counts> counts) {
  /** The columns that place a row. */
  public enum Key {
    /** The unit that was assigned. */
    CLUSTER,
    /** The group within which it was assigned. */
    BLOCK,
    /** What it was assigned to. */
    ARM,
    /** The part of the trial that is analysed alone. */
    SUBGROUP;

    /** Returns this key's place in an array that has one entry for each. */
    @SuppressWarnings("EnumOrdinal") // R sends the keys in this order.
    public int code() {
      return ordinal();
    }
  }

  double[] key(Key key) {
    return keys[key.code()];
  }
}
