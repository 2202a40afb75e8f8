BIN := .venv/bin

.PHONY: setup demo test lint wheels check-wheels

# SWI-Prolog's pack_install makes these, and the Prolog library has nothing to build.
ifdef SWIPL_PACK_VERSION
check install clean distclean:
	@:
endif

setup:
	@scripts/setup.sh

demo: setup
	@mkdir -p build
	$(BIN)/pyndr learn examples/slippery-gripper/examples.jsonl -o build/slippery-gripper.pl

test: setup
	"$$(scripts/install-swipl.sh)" --on-warning=status --on-error=status -t halt \
		-g "expand_file_name('tests/prolog/*.plt', Files), load_files(Files), run_tests"
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

wheels:
	scripts/wheels.sh

check-wheels:
	scripts/check-wheels.sh
