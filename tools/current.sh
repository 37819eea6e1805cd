# shellcheck shell=bash
# Runs the R tests on today's R, Java and libraries, which micromamba takes from conda-forge.

current_packages=(
  r-base=4.5 openjdk=25 quarto r-rjava r-generics r-rlang r-bit64 r-bookdown r-callr r-car
  r-data.table r-dbi r-dbplyr r-dplyr r-duckdb r-estimatr r-flextable r-ggplot2 r-haven r-knitr
  r-lme4 r-lmtest r-lubridate r-mice r-modelsummary r-multcomp r-officer r-pool r-processx r-readr
  r-rmarkdown r-rmysql r-rsqlite r-sparklyr r-survival r-testthat r-tibble r-withr r-xml2
)

# sparklyr 1.9 and pool 1.0 cannot use dbplyr 2.6, nor Spark 3.5 Java 25. pyspark has a Spark home.
spark_packages=(--no-deps 'r-dbplyr=2.5=r45*' openjdk=17 pyspark=3.5)

# Prints the folder of an environment with these packages, which every checkout shares.
conda_environment() {
  local prefix
  prefix="${XDG_CACHE_HOME:-$HOME/.cache}/designate/$(cksum <<<"$*" | cut -d ' ' -f 1)"
  if [ ! -e "$prefix/complete" ]; then
    echo "Installing into $prefix: $*" >&2
    rm -rf "$prefix"
    micromamba create -y -q -p "$prefix" --override-channels -c conda-forge "$@" >&2 || return
    touch "$prefix/complete"
  fi
  echo "$prefix"
}

# Takes test files. With none, runs all that touch a library.
test_current() {
  local prefix library="$PWD/.work/current-library"
  if ! command -v micromamba >/dev/null; then
    echo "tools/test current needs the program micromamba. Please install it." >&2
    exit 1
  fi
  ensure_tools :pdflatex :lmodern :pdftotext
  prefix=$(conda_environment "${current_packages[@]}")
  DESIGNATE_TEST_SPARK=$(conda_environment "${spark_packages[@]}")
  export DESIGNATE_TEST_SPARK DESIGNATE_TEST_BACKENDS="${DESIGNATE_TEST_BACKENDS:-sqlite duckdb}"
  export R_LIBS="$library" R_LIBS_USER="$library" NOT_CRAN=true
  use_utf8
  mkdir -p "$library"
  micromamba run -p "$prefix" R CMD INSTALL --library="$library" . >"$library.log" 2>&1 ||
    { cat "$library.log" >&2 && exit 1; }
  micromamba run -p "$prefix" Rscript tools/run-tests.R current "$@"
}
