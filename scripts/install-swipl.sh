#!/usr/bin/env bash
# Make sure that a SWI-Prolog recent enough for Janus exists, and print its path.
#
# In order: a swipl that is already here, the system's package, a build from Debian's source.
# PREFIX says where a build is installed. Everything but the path goes to standard error.
set -euo pipefail

readonly OLDEST=90119 # 9.1.19, the first release that Janus 1.5.3 can load
readonly SUITE=trixie # the first Debian release whose source is recent enough
readonly KEYRING=/usr/share/keyrings/debian-archive-keyring.gpg

if [ "$(id -u)" = 0 ]; then
  prefix=${PREFIX:-/usr/local}
  as_root() { "$@"; }
else
  prefix=${PREFIX:-$HOME/.local}
  as_root() { sudo "$@"; }
fi

say() { echo "setup: $*" >&2; }

fail() {
  say "$@"
  exit 1
}

recent_enough() {
  local version
  version=$(env -u SWI_HOME_DIR "$1" --dump-runtime-variables 2>/dev/null |
    sed -n 's/^PLVERSION="\([0-9]*\)".*/\1/p')
  [ "${version:-0}" -ge "$OLDEST" ]
}

# An old swipl may come first on PATH, so look at every one.
find_swipl() {
  local candidate
  while read -r candidate; do
    if [ -x "$candidate" ] && recent_enough "$candidate"; then
      echo "$candidate"
      return
    fi
  done < <(type -ap swipl; echo "$prefix/bin/swipl")
  return 1
}

apt_install() {
  local package missing=()
  for package in "$@"; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
      missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  say "installing with apt: ${missing[*]}"
  as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends "${missing[@]}" >&2
}

packaged_is_recent_enough() {
  local version
  version=$(LC_ALL=C apt-cache policy swi-prolog-nox | sed -n 's/^ *Candidate: \([0-9].*\)/\1/p')
  [ -n "$version" ] && dpkg --compare-versions "$version" ge 9.1.19
}

debian_mirror() {
  # shellcheck disable=SC2016  # apt expands these fields, not the shell
  apt-get indextargets --format '$(LABEL) $(REPO_URI)' | awk '$1 == "Debian" && NF == 2 { print $2 }' |
    sed -n 1p
}

# A private source list and state folder leave the machine's own apt configuration untouched.
download_source() {
  local work=$1 mirror=$2
  mkdir -p "$work"/{lists/partial,cache/archives/partial,parts}
  echo "deb-src [signed-by=$KEYRING] $mirror $SUITE main" >"$work/sources.list"
  local options=(
    -qq
    -o "Dir::Etc::SourceList=$work/sources.list" -o "Dir::Etc::SourceParts=$work/parts"
    -o "Dir::State::Lists=$work/lists" -o "Dir::Cache=$work/cache"
    -o "APT::Sandbox::User=$(id -un)"
  )
  apt-get "${options[@]}" update
  (cd "$work" && apt-get "${options[@]}" source --download-only --tar-only swi-prolog)
  mkdir "$work/source"
  tar -xf "$work"/swi-prolog_*.orig.tar.* -C "$work/source" --strip-components=1
}

build_from_source() {
  local mirror work
  mirror=$(debian_mirror)
  [ -n "$mirror" ] && [ -f "$KEYRING" ] || give_instructions
  say "building SWI-Prolog from Debian's $SUITE source into $prefix (about two minutes)"
  apt_install build-essential cmake ninja-build libgmp-dev zlib1g-dev libreadline-dev libncurses-dev
  work=$(mktemp -d)
  download_source "$work" "$mirror" >&2
  {
    cmake -S "$work/source" -B "$work/build" -G Ninja \
      -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$prefix" \
      -DINSTALL_DOCUMENTATION=OFF -DUSE_TCMALLOC=OFF -DBUILD_TESTING=OFF \
      -DSWIPL_PACKAGE_LIST="clib;plunit;readline" &&
      cmake --build "$work/build" &&
      cmake --install "$work/build"
  } >"$work/log" 2>&1 || fail "the build failed; its log is $work/log"
  rm -rf "$work"
}

give_instructions() {
  say "pyndr needs SWI-Prolog 9.1.19 or later. Install it, then run 'make setup' again:"
  say "  macOS:  brew install swi-prolog"
  say "  Ubuntu: sudo apt-add-repository ppa:swi-prolog/stable && sudo apt-get install swi-prolog"
  say "  Fedora: sudo dnf install swi-prolog"
  exit 1
}

find_swipl && exit
command -v apt-get >/dev/null || give_instructions
say "no SWI-Prolog 9.1.19 or later was found; updating apt's package lists"
as_root apt-get update -qq >&2 || say "some package lists were not updated; going on with the rest"
if packaged_is_recent_enough; then
  apt_install swi-prolog-nox build-essential
else
  build_from_source
fi
find_swipl || fail "SWI-Prolog was installed, but no recent swipl is on PATH or in $prefix/bin"
