# Sections as a file, whose extension chooses its format.

# Returns the format. A name without an extension gets HTML.
check_destination <- function(file, overwrite, formats) {
  check_string(file, "file")
  # R would write to a file: URL, although file.exists() does not see what is there.
  if (grepl("^[[:alpha:]]{2,}://", file, useBytes = TRUE)) {
    abort("`file` must be a path, but ", quoted(file), " is a URL. Give the path alone.")
  }
  if (dir.exists(file)) abort(quoted(file), " is a folder. Give `file` the name of a file.")
  extension <- tolower(sub("^[^.]*$|^.*[.]", "", basename(file)))
  format <- if (extension %in% c("", "htm")) "html" else extension
  if (!format %in% formats) {
    abort(
      "`file` must end in ", listed(paste0(".", formats), last = "or"), ", which chooses its ",
      "format, but ends in .", extension, "."
    )
  }
  if (format == "docx") need_package("flextable", "A Word file")
  if (!check_flag(overwrite, "overwrite") && file.exists(file)) {
    abort(quoted(file), " exists. Choose another name, or set `overwrite = TRUE`.")
  }
  if (!can_write(file)) {
    abort(
      quoted(file), " cannot be written. Check that its folder exists and is writable, and that ",
      "no other program has the file open."
    )
  }
  format
}

# Only trying tells: on Windows, file.access() can refuse a network folder that is writable.
can_write <- function(path) {
  existed <- file.exists(path)
  opened <- suppressWarnings(try(close(file(path, "ab")), silent = TRUE))
  if (!existed && file.exists(path)) file.remove(normalizePath(path))
  !inherits(opened, "try-error")
}

write_document <- function(sections, file, format) {
  local_plain_numbers()
  if (format == "docx") {
    return(write_word(sections, file))
  }
  lines <- if (format == "tex") {
    c(paste0("% Needs \\usepackage{", toString(latex_packages), "}"), render_latex(sections))
  } else {
    html_page(sections)
  }
  if (format == "tex") warn_beyond_pdflatex(lines)
  writeLines(enc2utf8(lines), file, useBytes = TRUE)
}

# Returns the table, invisibly if it was written.
write_if_asked <- function(table, file, overwrite) {
  if (is.null(file)) {
    if (check_flag(overwrite, "overwrite")) abort("`overwrite` applies only with `file`.")
    return(table)
  }
  write_document(present(table), file, check_destination(file, overwrite, c("html", "docx", "tex")))
  invisible(table)
}
