PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run test test-system lint bench gallery roms

run: $(VENV)/.has-base $(VENV)/.tried-heic
	$(BIN)/python -m vgaemu $(ARGS)

test: $(VENV)/.has-test
	$(BIN)/python -m pytest $(ARGS)

# Needs nasm, gcc, ffmpeg and chromium.
test-system: $(VENV)/.has-test $(VENV)/.has-browser
	$(BIN)/python -m pytest -m system $(ARGS)

lint: $(VENV)/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.has-bench
	$(BIN)/python -m benchmarks $(ARGS)

gallery: $(VENV)/.has-base
	$(BIN)/python tools/gallery.py

# Needs nasm.
roms: $(VENV)/.has-base
	nasm -f bin -o $(VENV)/show.bin roms/show.asm
	$(BIN)/python -c "print(open('$(VENV)/show.bin', 'rb').read().hex(' '))" > roms/show.hex
	$(BIN)/python tools/still_life.py

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# Everything but HEIC photos works where pillow-heif has no wheel.
$(VENV)/.tried-heic: $(VENV)/.has-base
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --only-binary pillow-heif \
		--editable ".[heic]" || echo "HEIC photos cannot be read on this system"
	touch $@

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".$(if $(filter base,$*),,[$*])"
	touch $@
