package designate.planning;

/** How two risks are compared: by the difference of a link. */
public enum RiskScale {
  /** The link is the identity. */
  DIFFERENCE,
  /** The link is the log. */
  RATIO,
  /** The link is the logit. */
  ODDS_RATIO;

  double link(double risk) {
    return switch (this) {
      case DIFFERENCE -> risk;
      case RATIO -> Math.log(risk);
      case ODDS_RATIO -> Math.log(risk / (1 - risk));
    };
  }

  double risk(double link) {
    return switch (this) {
      case DIFFERENCE -> link;
      case RATIO -> Math.exp(link);
      case ODDS_RATIO -> 1 / (1 + Math.exp(-link));
    };
  }

  /** Returns a person's variance on the link's scale, by the delta method. */
  double variance(double risk) {
    return switch (this) {
      case DIFFERENCE -> risk * (1 - risk);
      case RATIO -> (1 - risk) / risk;
      case ODDS_RATIO -> 1 / (risk * (1 - risk));
    };
  }
}
