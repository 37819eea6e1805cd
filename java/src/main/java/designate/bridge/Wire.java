package designate.bridge;

import java.util.Queue;

/**
 * A message as it crosses, in R's own format, which R reads and writes faster than any other.
 *
 * @param bytes version 2 of {@code serialize(xdr = FALSE)}, as "R Internals" defines it. It holds
 *     only vectors and lists, and the only attribute is a list's names.
 * @param parcels the long vectors, in order, which cross apart so that they are copied only once.
 *     In the bytes, a persistent reference stands for each, and is named by its JNI type.
 */
record Wire(byte[] bytes, Queue<Object> parcels) {
  static final int SYMBOL = 1;
  static final int PAIR = 2;
  static final int STRING = 9;
  static final int FLAGS = 10;
  static final int INTEGERS = 13;
  static final int NUMBERS = 14;
  static final int TEXTS = 16;
  static final int LIST = 19;
  static final int PERSISTENT = 247;
  static final int NULL = 254;
  static final int HAS_ATTRIBUTES = 1 << 9;

  static Wire encode(Message message) {
    return new WireWriter().write(message);
  }

  Message decode() {
    return new WireReader(this).message();
  }
}
