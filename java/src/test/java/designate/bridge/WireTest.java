package designate.bridge;

import static designate.bridge.Client.message;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import designate.moments.Estimand;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class WireTest {
  @Test
  void everyKindOfValueSurvivesTheCrossing() {
    double[] parcel = new double[6000];
    Message inner = message("counts", new int[] {3, Integer.MIN_VALUE}, "long", parcel);
    Message sent =
        message("text", "one\ntwo", "choice", Estimand.BLOCK, "flag", true, "count", 7)
            .put("items", List.of(inner, new Message()))
            .put("rows", new double[][] {{0.5, Double.NaN}, {}});
    Message read = Wire.encode(sent).decode();
    assertEquals("one\ntwo", read.text("text"));
    assertEquals(Estimand.BLOCK, read.choice("choice", Estimand.class));
    assertTrue(read.flag("flag"));
    assertEquals(7, read.integer("count"));
    assertArrayEquals(new double[][] {{0.5, Double.NaN}, {}}, read.vectors("rows"));
    assertArrayEquals(
        new double[] {3, Double.NaN}, read.messages("items").get(0).numbers("counts"));
    assertSame(parcel, read.messages("items").get(0).numbers("long"));
    assertTrue(read.messages("items").get(1).fields().isEmpty());
  }

  @Test
  void shortVectorsCrossApartOnceTheMessageIsLarge() {
    double[][] rows = new double[3000][];
    Arrays.fill(rows, new double[4000]);
    Wire wire = Wire.encode(message("rows", rows));
    assertTrue(wire.bytes().length < 70_000_000);
    assertArrayEquals(rows, wire.decode().vectors("rows"));
  }

  // R tells its NA from other NaNs by the number 1954 in the low word.
  @Test
  void parcelsAreHandedOverInOrderWithNaForNan() {
    Handover handover = new Handover();
    handover.begin(
        new ArrayDeque<>(
            List.of(new double[] {1, Double.NaN}, new int[] {5}, new double[] {2, 3})));
    assertEquals(1954, (int) Double.doubleToRawLongBits(handover.nextNumbers()[1]));
    assertArrayEquals(new int[] {5}, handover.nextIntegers());
    assertArrayEquals(new double[] {2, 3}, handover.nextNumbers());
  }
}
