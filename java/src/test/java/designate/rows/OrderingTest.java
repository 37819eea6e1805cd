package designate.rows;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class OrderingTest {
  @Test
  void agreesWithJavasSortOnBothSignsAllMagnitudesAndTies() {
    Random random = new Random(1);
    double[] special = {0, -0.0, 1, Math.nextUp(1.0), -1, Double.MIN_VALUE, -Double.MAX_VALUE};
    for (int count : new int[] {0, 1, 2, 50, 5000}) {
      double[] numbers = new double[count];
      Arrays.setAll(
          numbers,
          i ->
              random.nextBoolean()
                  ? special[random.nextInt(special.length)]
                  : Math.scalb(random.nextGaussian(), random.nextInt(600) - 300));
      int[] rows =
          IntStream.range(0, count)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> numbers[i] + 0.0))
              .mapToInt(Integer::intValue)
              .toArray();
      Ordering ordering = Ordering.of(numbers);
      assertArrayEquals(rows, ordering.rows());
      assertArrayEquals(
          Arrays.stream(rows).mapToDouble(i -> numbers[i] + 0.0).toArray(), ordering.values());
    }
  }
}
