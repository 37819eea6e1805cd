import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Serves an in-memory DuckDB, by JDBC, through a {@link Pipe}. */
public final class DuckPipe {
  private DuckPipe() {}

  /** Takes the result file's path. */
  public static void main(String[] arguments) throws IOException, SQLException {
    try (Connection connection =
        DriverManager.getConnection("jdbc:duckdb:;autoinstall_known_extensions=false")) {
      Pipe.serve(Path.of(arguments[0]), sql -> run(connection, sql));
    }
  }

  private static List<String> run(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return statement.execute(sql) ? lines(statement.getResultSet()) : List.of("", "");
    }
  }

  private static List<String> lines(ResultSet result) throws SQLException {
    ResultSetMetaData columns = result.getMetaData();
    StringJoiner names = new StringJoiner("\t");
    StringJoiner types = new StringJoiner("\t");
    for (int i = 1; i <= columns.getColumnCount(); i++) {
      names.add(columns.getColumnLabel(i));
      types.add(columns.getColumnTypeName(i));
    }
    List<String> lines = new ArrayList<>(List.of(names.toString(), types.toString()));
    while (result.next()) {
      StringJoiner row = new StringJoiner("\t");
      for (int i = 1; i <= columns.getColumnCount(); i++) {
        row.add(result.getString(i));
      }
      lines.add(row.toString());
    }
    return lines;
  }
}
