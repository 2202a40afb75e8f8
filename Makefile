BIN := .venv/bin

.PHONY: setup demo test lint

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
