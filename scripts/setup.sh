#!/usr/bin/env bash
# Install SWI-Prolog if it is needed, then pyndr and its tools into .venv. Quick when all is there.
set -euo pipefail
cd "$(dirname "$0")/.."

say() { echo "setup: $*" >&2; }

python=${PYTHON:-python3}
stamp=.venv/installed
SWIPL=$(scripts/install-swipl.sh)
export SWIPL # Janus builds against the swipl that this names

wanted="$PWD $SWIPL $("$SWIPL" --abi-version) $(cksum <pyproject.toml)"
if [ -x .venv/bin/python ] && [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
  exit
fi

if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  say "pyndr needs Python 3.11 or later; name one with 'make setup PYTHON=python3.11'"
  exit 1
fi
if ! "$python" -c 'import ensurepip, os, sysconfig
os.stat(sysconfig.get_path("include") + "/Python.h")' 2>/dev/null; then
  say "$python lacks venv or its headers; on Debian: apt-get install python3-venv python3-dev"
  exit 1
fi

say "installing pyndr and its development tools into $PWD/.venv"
"$python" -m venv .venv
# A cached Janus wheel holds the path of whichever SWI-Prolog it was first built against.
.venv/bin/python -m pip install --quiet --no-cache-dir --force-reinstall --no-deps 'janus-swi>=1.5.3'
.venv/bin/python -m pip install --quiet --editable '.[dev]'
.venv/bin/pyndr doctor >&2
echo "$wanted" >"$stamp"
