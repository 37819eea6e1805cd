# Makes a library that holds only designate, its Imports, the packages named and what those need,
# as links to the installed ones. Usage: Rscript tools/link-library.R FOLDER [PACKAGE...]
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[1]
installed <- utils::installed.packages()
installed <- installed[!duplicated(installed[, "Package"]), ]
priority <- installed[, "Priority"]

wanted <- c("designate", arguments[-1])
needed <- c(wanted, unlist(tools::package_dependencies(wanted, installed, recursive = TRUE)))
linked <- setdiff(intersect(needed, rownames(installed)), names(which(priority == "base")))
unlink(folder, recursive = TRUE)
dir.create(folder, recursive = TRUE)
stopifnot(file.symlink(file.path(installed[linked, "LibPath"], linked), folder))

# R always searches its own library, where the recommended packages are. R CMD check hides those
# behind stubs with this marker file, which R then treats as not installed.
for (package in setdiff(names(which(priority == "recommended")), linked)) {
  stub <- file.path(folder, package)
  dir.create(stub)
  file.copy(file.path(installed[package, "LibPath"], package, "DESCRIPTION"), stub)
  file.create(file.path(stub, "dummy_for_check"))
}
