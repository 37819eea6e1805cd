# Text, SQL and Word's XML must not depend on how the session prints numbers. This resets those
# options until the caller returns, so call it only where none of the user's code is left to run.
local_plain_numbers <- function(frame = parent.frame()) {
  rlang::local_options(OutDec = ".", scipen = 0, digits = 7, .frame = frame)
}
