# shellcheck shell=bash
# Shared by the scripts in tools/: installs what is missing, and installs the checkout.

# shellcheck disable=SC2034
runtime_packages=(rJava generics rlang)

# The checkout is installed here, so that no library of the user's or the system's changes.
checkout_library="$PWD/.work/library"

as_root() {
  if [ "$(id -u)" = 0 ]; then "$@"; else sudo "$@"; fi
}

debian_package() {
  case "$1" in
    :R) echo r-base-core r-recommended ;;
    :java | :javac) echo default-jdk-headless ;;
    :mvn) echo maven ;;
    :pdflatex) echo texlive-latex-base texlive-latex-recommended texlive-fonts-recommended ;;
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

install_checkout() {
  mkdir -p "$checkout_library"
  export R_LIBS="$checkout_library${R_LIBS:+:$R_LIBS}"
  R CMD INSTALL --library="$checkout_library" . >.work/install.log 2>&1 || {
    cat .work/install.log >&2
    exit 1
  }
}
