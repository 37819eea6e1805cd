import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructField;

/** Serves Spark SQL, in local mode, through a {@link Pipe}. */
public final class SparkPipe {
  private SparkPipe() {}

  /** Takes the result file's path. */
  public static void main(String[] arguments) throws IOException {
    SparkSession spark =
        SparkSession.builder()
            .master("local[2]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.ui.enabled", "false")
            .config("spark.sql.ansi.enabled", "true")
            .config("spark.sql.shuffle.partitions", "4")
            .getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    Pipe.serve(Path.of(arguments[0]), sql -> lines(spark.sql(sql)));
    spark.stop();
  }

  private static List<String> lines(Dataset<Row> result) {
    StringJoiner types = new StringJoiner("\t");
    for (StructField field : result.schema().fields()) {
      types.add(field.dataType().typeName());
    }
    List<String> lines = new ArrayList<>();
    lines.add(String.join("\t", result.columns()));
    lines.add(types.toString());
    for (Row row : result.collectAsList()) {
      lines.add(row.mkString("\t"));
    }
    return lines;
  }
}
