package designate.bridge;

import designate.periods.Schedule;
import java.util.Arrays;

/** Reads the schedule of a trial that is yet to run. */
final class ScheduleMessages {
  private ScheduleMessages() {}

  static Schedule schedule(Message request) {
    return Schedule.of(
        Arrays.stream(request.vectors("schedule"))
            .map(row -> Arrays.stream(row).mapToInt(condition -> (int) condition).toArray())
            .toArray(int[][]::new));
  }
}
