BIN := .venv/bin

.PHONY: setup demo test lint

setup:
	@scripts/setup.sh

demo: setup
	@mkdir -p build
	$(BIN)/pyndr learn examples/slippery-gripper/examples.jsonl -o build/slippery-gripper.pl

test: setup
	"$$(scripts/install-swipl.sh)" --on-warning=status --on-error=status -g run_tests -t halt tests/prolog/*.plt
	$(BIN)/pytest

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
