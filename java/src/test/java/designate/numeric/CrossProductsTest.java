package designate.numeric;

import static designate.Checks.assertClose;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CrossProductsTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 2, 7, 53})
  void weightedProductsAndQuadraticFormsEqualTheirDefinitions(int size) {
    double[][] columns = new double[size][600];
    for (int c = 0; c < size; c++) {
      int column = c;
      Arrays.setAll(columns[c], i -> Math.sin((i + 1.0) * i * (column + 1)));
    }
    double[] weights = IntStream.range(0, 600).mapToDouble(i -> 1 + i % 5).toArray();
    DMatrixRMaj products = new DMatrixRMaj(size, size);
    Vectors.addCrossProducts(columns, weights, 3, 590, products);
    for (int r = 0; r < size; r++) {
      for (int c = 0; c < size; c++) {
        assertClose(
            Vectors.dot(Vectors.product(columns[r], weights), columns[c], 3, 590),
            products.get(r, c));
      }
    }
  }
}
