PYTHON ?= python3
DESIGN ?= wimax

BIN := .venv/bin
PROJECT := build/$(basename $(notdir $(DESIGN)))
CPP = $(shell find hls ref bench -name '*.h' -o -name '*.c' -o -name '*.cpp')

.PHONY: all install test lint bench clean

# Emit, simulate and check the C++, lower it to Verilog, run the regression, and report.
all: .venv/core.installed
	$(BIN)/python -m codegen '$(DESIGN)' -o '$(PROJECT)'
	$(BIN)/python -m hls csim '$(PROJECT)'
	$(BIN)/python -m hls check '$(PROJECT)' --quick
	$(BIN)/python -m hls rtl '$(PROJECT)'
	$(BIN)/python -m verif '$(PROJECT)' --batches 8
	$(BIN)/python -m reports '$(PROJECT)'

install: .venv/all.installed

test: lint
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder

lint: .venv/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/clang-format --dry-run --Werror $(CPP)

# The docs' figures, kept in bench/figures.json. `make bench-NAME` runs bench/NAME.py alone.
bench: bench-readers bench-cores bench-parallel_cores bench-parallel_rates bench-layered_cores bench-encoders bench-cascade bench-routing bench-proofs bench-netlists bench-coverage bench-soak bench-wrappers bench-presets bench-designs bench-simulator bench-simulator_peers bench-rates bench-layered_rates bench-parallel_presets bench-flash bench-fifo bench-llr bench-link_rates bench-short_packets bench-links bench-architectures

bench-%: .venv/bench.installed
	$(BIN)/python -m bench.$*
	$(BIN)/python -m bench.figures
	$(BIN)/python -m bench.headline

clean:
	rm -rf build

EXTRAS_core := csim,rtl,verif
EXTRAS_all := all
EXTRAS_dev := dev
EXTRAS_bench := all,bench

.PRECIOUS: .venv/%.installed
.venv/%.installed: pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[$(EXTRAS_$*)]'
	touch $@
