PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo serve test lint docs pictures

demo: $(VENV)/.installed  ## Solve an example workbook and write its report to demo/
	mkdir -p demo
	$(BIN)/shopwright new disassembly demo/plant.xlsx --example electronics --force
	$(BIN)/shopwright solve demo/plant.xlsx --time-limit 15 -o demo/plan.xlsx --report demo/report.html

serve: $(VENV)/.installed-web  ## Start the web page
	$(BIN)/shopwright serve

test: $(VENV)/.installed-dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.installed-dev  ## Rewrite the manual's column tables and examples/ from the planners
	$(BIN)/python docs/refresh.py

pictures: $(VENV)/.installed-dev  ## Retake the manual's pictures; needs Chromium
	$(BIN)/python docs/pictures.py

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/.installed-%: pyproject.toml $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@
