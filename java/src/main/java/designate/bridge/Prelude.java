package designate.bridge;

import designate.inference.Options;
import designate.table.TrialTable;

/**
 * Analyses a made-up trial on a thread of its own. That loads the classes for a first fit, while R
 * reads the fit's arguments.
 */
final class Prelude extends Thread {
  Prelude() {
    super("designate-prelude");
    setDaemon(true);
  }

  @Override
  public void run() {
    TrialTable.of(new double[] {1, 2, 4, 8}, new int[] {0, 0, 1, 1})
        .withClusters(new int[] {1, 2, 3, 4})
        .compare(1, 0, Options.defaults())
        .analysis()
        .muchWiderCalibrated(0.05);
  }
}
