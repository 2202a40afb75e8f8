#!/usr/bin/env bash
# Fill dist/ with pyndr's wheel, and a janus-swi wheel that carries SWI-Prolog for each Python.
#
# PYTHONS lists the interpreters. By default they are all that are found, on PATH and in pyenv.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ "$(uname)" != Linux ] || ! command -v dpkg-query >/dev/null; then
  echo "wheels: build on Debian or a relative, whose packages supply the licence notices" >&2
  exit 1
fi

SWIPL=$(scripts/install-swipl.sh)
export SWIPL # Janus builds against the swipl that this names

tools=$PWD/build/wheel-tools
"${PYTHON:-python3}" -m venv "$tools"
"$tools/bin/python" -m pip install --quiet 'pip>=23.1' 'auditwheel>=6.4' patchelf wheel

# shellcheck disable=SC2086  # PYTHONS is a list
exec "$tools/bin/python" scripts/build_wheels.py ${PYTHONS:-}
