#!/usr/bin/env bash
# Install dist/ with pip in a new Debian that has no compiler and no swipl, and use pyndr there.
#
# It needs root and debootstrap. SUITE names the Debian release, and so the version of Python.
set -euo pipefail
cd "$(dirname "$0")/.."

suite=${SUITE:-bookworm}
root=$PWD/build/root-$suite
inside() { env -i HOME=/root LANG=C.UTF-8 PATH=/opt/venv/bin:/usr/sbin:/usr/bin "$(command -v chroot)" "$root" "$@"; }

if [ ! -e "$root/ready" ]; then
  rm -rf "$root"
  # shellcheck disable=SC2016  # apt expands these fields, not the shell
  mirror=$(apt-get indextargets --format '$(LABEL) $(REPO_URI)' |
    awk '$1 == "Debian" && NF == 2 && !seen++ { print $2 }')
  debootstrap --variant=minbase --include=python3,python3-venv "$suite" "$root" "$mirror" >/dev/null
  touch "$root/ready"
fi
if inside bash -c 'type -p cc gcc clang swipl'; then
  echo "check-wheels: $root is not bare" >&2
  exit 1
fi

rm -rf "$root"/opt/{dist,examples,venv}
cp -r dist examples "$root/opt"
# The other dependencies are downloaded out here, so that the new system needs no network.
version=$(inside python3 -c 'import sys; print("%d.%d" % sys.version_info[:2])')
build/wheel-tools/bin/python -m pip download --quiet --only-binary :all: \
  --python-version "$version" --find-links dist --dest "$root/opt/dist" dist/pyndr-*.whl

inside bash -euxo pipefail <<'INSIDE'
cd /opt
python3 -m venv venv
pip install --quiet --no-index --only-binary :all: --find-links dist dist/pyndr-*.whl
pyndr doctor | tee report
grep -q "Janus's wheel" report
pyndr learn examples/slippery-gripper/examples.jsonl -o model.pl >rules
grep -q pickup rules
answer=$(echo 'clear(X).' | pyndr shell examples/blocks/{model,worked-example}.pl)
[ "$answer" = $'X = b0\nX = b2' ]
python -c 'import janus_swi as j; assert j.query_once("X is 2 ** 100")["X"] == 2 ** 100'
INSIDE
echo "check-wheels: pyndr works on Debian $suite with Python $version"
