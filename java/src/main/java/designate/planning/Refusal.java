package designate.planning;

/** Why some planning values make no trial, in the order in which they are checked. */
public enum Refusal {
  /** The sizes vary more within blocks than in all. */
  VARIATION_IN_BLOCKS,
  /** Attrition leaves less than one person in a cluster. */
  EMPTY_CLUSTERS,
  /** A block of the size given does not split whole between the arms. */
  UNEVEN_BLOCK,
  /** The clusters do not make whole blocks of that size. */
  BROKEN_BLOCK,
  /** An arm has fewer clusters than there are blocks. */
  BLOCK_LACKS_ARM,
  /** Nothing varies between the periods of a cluster. */
  NO_CHANGE,
  /** A test for a population of blocks has fewer than three. */
  FEW_BLOCKS,
  /** The effect takes a risk outside 0 to 1. */
  IMPOSSIBLE_RISK,
  /** Each margin does that. */
  IMPOSSIBLE_MARGIN,
  /** The true effect is at a margin, or beyond it. */
  BEYOND_MARGIN,
  /** The share treated is not a whole number of any small number of clusters. */
  NO_WHOLE_SPLIT,
  /** The shares treated need blocks of different sizes, and none was given. */
  SEVERAL_SPLITS
}
