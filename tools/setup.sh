# shellcheck shell=bash
# Shared by the scripts in tools/: installs what is missing, and installs the checkout.

# shellcheck disable=SC2034
runtime_packages=(rJava generics rlang)

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

debian_package() {
  case "$1" in
    :R) echo r-base-core r-recommended ;;
    :java | :javac) echo default-jdk-headless ;;
    :pdflatex) echo texlive-latex-recommended ;;
    :pdftotext) echo poppler-utils ;;
    :mvn) echo maven ;;
    :mariadb-install-db) echo mariadb-server-core mariadb-client-core ;;
    :*) echo "${1#:}" ;;
    *) echo "r-cran-$1" | tr '[:upper:]' '[:lower:]' ;;
  esac
}

postgres_bin() {
  local found
  for found in /usr/lib/postgresql/*/bin/initdb "$(command -v initdb || true)"; do
    if [ -x "$found" ]; then
      dirname "$found"
      return
    fi
  done
  return 1
}

is_present() {
  case "$1" in
    :postgresql) postgres_bin >/dev/null ;;
    :pdflatex) kpsewhich booktabs.sty >/dev/null 2>&1 ;;
    :lmodern) kpsewhich lmodern.sty >/dev/null 2>&1 ;;
    :*) command -v "${1#:}" >/dev/null ;;
    *) grep -qx "$1" <<<"$installed_in_r" ;;
  esac
}

# Takes the names of R packages, and of commands after a colon.
ensure_tools() {
  local installed_in_r="" missing=() packages=() item
  if command -v Rscript >/dev/null; then
    installed_in_r=$(Rscript -e 'writeLines(.packages(all.available = TRUE))')
  fi
  for item in :R :java "$@"; do
    is_present "$item" || missing+=("$item")
  done
  [ ${#missing[@]} -gt 0 ] || return 0

  if ! command -v apt-get >/dev/null; then
    echo "Please install these, then run this again:" >&2
    for item in "${missing[@]}"; do
      case "$item" in
        :*) echo "  the program ${item#:}" ;;
        *) echo "  the R package $item: install.packages(\"$item\")" ;;
      esac
    done >&2
    exit 1
  fi
  for item in "${missing[@]}"; do
    read -ra packages <<<"${packages[*]} $(debian_package "$item")"
  done
  if [ "$(id -u)" != 0 ] && ! { command -v sudo >/dev/null && sudo -v; }; then
    echo "Some packages are missing, and you cannot use sudo. Ask an administrator to run:" >&2
    echo "  apt-get install --no-install-recommends ${packages[*]}" >&2
    exit 1
  fi
  echo "Installing ${packages[*]}"
  as_root apt-get update -qq
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
}

# The snapshots hold characters that other locales would print as escapes.
use_utf8() {
  [ "$(locale charmap 2>/dev/null)" = UTF-8 ] || export LC_ALL=C.UTF-8
}

install_into() {
  local log
  mkdir -p "$1"
  export R_LIBS="$1${R_LIBS:+:$R_LIBS}"
  log=$(R CMD INSTALL --library="$1" . 2>&1) || {
    echo "$log" >&2
    exit 1
  }
}

# Tests and benchmarks use a library inside the checkout, and change none of the user's.
install_checkout() {
  install_into "$PWD/.work/library"
}

# R looks in this library by itself, so library(designate) works afterwards.
install_for_user() {
  install_into "$(Rscript -e 'cat(path.expand(strsplit(Sys.getenv("R_LIBS_USER"), ":")[[1]][1]))')"
}
