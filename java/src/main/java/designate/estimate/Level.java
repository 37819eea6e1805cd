package designate.estimate;

/** The data to which the slopes are fitted. */
public enum Level {
  /** Persons: variation within clusters counts. */
  PERSON,
  /** Cluster means only. */
  CLUSTER
}
