trial <- transform(make_trial(),
  cluster = paste0("lyc\u00e9e ", cluster), treat = c("control", "tutor")[treat + 1],
  y = round(y, 3), x1 = round(x1, 3)
)[c("cluster", "block", "treat", "y", "x1")]
clean <- numbers_of(trial, covariates = ~x1)
lines <- c(paste(names(trial), collapse = ","), do.call(paste, c(trial, sep = ",")))

saved <- function(lines, encoding = "UTF-8", mark = raw()) {
  path <- tempfile(fileext = ".csv")
  text <- paste0(lines, "\r\n", collapse = "")
  writeBin(c(mark, iconv(text, "UTF-8", encoding, toRaw = TRUE)[[1]]), path)
  path
}

readers <- list(function(path) suppressWarnings(read.csv(path)))
if (requireNamespace("readr", quietly = TRUE)) {
  readers[[2]] <- function(path) {
    suppressMessages(suppressWarnings(readr::read_csv(path, progress = FALSE)))
  }
}

test_that("other encodings, a byte-order mark, padding and empty rows give the clean result", {
  skip_if_not(l10n_info()[["UTF-8"]])
  files <- list(
    saved(lines), saved(lines, "latin1"), saved(lines, mark = as.raw(c(0xef, 0xbb, 0xbf))),
    saved(c(lines[1:5], ",,,,", "", lines[-(1:5)], ",,,,")),
    saved(c(lines[1], gsub(",", " , ", lines[-1]))),
    saved(c(lines[1:9], sub("tutor", "Tutor", lines[-(1:9)])))
  )
  for (read in readers) {
    for (file in files) {
      data <- read(file)
      names(data)[1] <- sub("^X[.]U[.]FEFF[.]", "", names(data)[1])
      expect_close(numbers_of(data, covariates = ~x1), clean)
    }
  }
})

test_that("semicolons, decimal commas, a title and stray marks get a message with the cause", {
  skip_if_not(l10n_info()[["UTF-8"]])
  european <- chartr(".,", ",;", lines)
  expect_close(numbers_of(read.csv2(saved(european)), covariates = ~x1), clean)
  expect_refusal(fit_of(read.csv(saved(european), sep = ";")), "read.csv2")
  for (read in readers) {
    expect_refusal(fit_of(read(saved(chartr(",", "\t", lines)))), "wrong separator")
    expect_refusal(fit_of(read(saved(c("Trial data,,,,", lines)))), "header row")
    marked <- c(lines, sub("[^,]*$", "n/a", lines[2]))
    expect_refusal(fit_of(read(saved(marked)), covariates = ~x1), "\"n/a\".*na.strings")
  }
})
