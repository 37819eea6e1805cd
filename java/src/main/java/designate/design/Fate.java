package designate.design;

/** What becomes of a row for one measure. The first reason that applies is the one counted. */
public enum Fate {
  /** It is analysed. */
  USED,
  /** It has no outcome, and so is lost whatever its weight. */
  NO_OUTCOME,
  /** It has no weight to give, and counts as absent. */
  ZERO_WEIGHT,
  /** Its weight is missing. */
  NO_WEIGHT,
  /** A covariate is missing. */
  NO_COVARIATE;

  /** Returns this fate's place in an array that has one entry for each. */
  @SuppressWarnings("EnumOrdinal") // The order never leaves the engine.
  public byte code() {
    return (byte) ordinal();
  }
}
