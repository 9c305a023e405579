PYTHON  ?= python3
PROFILE ?= quick
BIN     := .venv/bin
RUN     := $(BIN)/rc-repro
LOWEST  := .venv/lowest
INSTALL := $(BIN)/pip install
# uv takes seconds where pip takes minutes. Only pip reads pip.conf, so it stands in if uv fails.
PINNED   = { $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python --constraint constraints.txt --editable $(1) || $(INSTALL) --quiet --constraint constraints.txt --editable $(1); } >&2

.PHONY: help reproduce-figure reproduce-paper reproduce list report ui bench bench-gpu bench-forecasts bench-classification golden identities reference lowest test

help:  ## Show these targets
	@sed -n 's/^\([a-z-]*\):.*## \(.*\)/make \1: \2/p' Makefile

reproduce-figure: .venv/installed  ## One figure, as in FIGURE=unsupervised/fig7 [PROFILE=quick] [ARGS="..."]
	$(if $(FIGURE),,$(error Name a figure, as in FIGURE=unsupervised/fig7; "make list" shows them all))
	@$(RUN) figure=$(FIGURE) profile=$(PROFILE) $(ARGS)

reproduce-paper: .venv/installed  ## Every item of one paper, as in PAPER=unsupervised
	$(if $(PAPER),,$(error Name a paper, as in PAPER=unsupervised; "make list" shows them all))
	@$(RUN) paper=$(PAPER) profile=$(PROFILE) $(ARGS)

reproduce: .venv/installed  ## Every item of every paper
	@$(RUN) paper=all profile=$(PROFILE) $(ARGS)

list: .venv/installed  ## List the items
	@$(RUN) stage=list $(ARGS)

report: .venv/installed  ## Write outputs/report/index.html, from your results and the recorded ones
	@$(RUN) stage=report $(ARGS)

ui: .venv/installed  ## Browse the store in MLflow, on 127.0.0.1
	@$(RUN) stage=ui $(ARGS)

bench: .venv/installed-bench  ## Time each fast path beside its rival [ARGS="FORCE ESN"], or ARGS="since=COMMIT"
	@$(BIN)/python -m benchmarks $(ARGS)

bench-gpu: .venv/installed-gpu  ## Time the dear loops and whole cells on a GPU, beside NumPy [ARGS="FORCE"]
	@$(BIN)/python -m benchmarks.gpu $(ARGS)

bench-forecasts: .venv/installed-bench  ## Score forecasts beside AutoETS, on M3 and Tourism series
	@$(BIN)/python -m benchmarks.forecasting $(ARGS)

# Only aeon's data files are read. Its code asks for an older pandas, so no extra can hold it.
bench-classification: .venv/installed-dev  ## Classify the Japanese vowels, beside reservoirpy
	@$(INSTALL) --quiet --no-deps --constraint constraints.txt aeon >&2
	@$(BIN)/python -m benchmarks.classification

golden: .venv/installed-dev  ## Check that no numbers have changed without a new revision
	$(BIN)/pytest --quiet tests/golden/test_golden.py $(ARGS)

identities: .venv/installed-dev  ## After an edit to the core: keep stored results, if the golden cells hold
	$(BIN)/python -m tests.golden.renew

reference: .venv/installed-dev  ## After a change of keys or docstrings: write docs/reference again
	$(BIN)/python -m tests.manual.renew

lowest: .venv/installed  ## Install the lowest versions that we allow, apart, and run every item at smoke
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(LOWEST)
	$(BIN)/uv pip install --quiet --python $(LOWEST) --resolution lowest-direct --editable '.[cluster]'
	$(LOWEST)/bin/rc-repro paper=all profile=smoke "out=$(LOWEST)/José" $(ARGS)
	test -s "$(LOWEST)/José/mlflow.db"
	$(BIN)/uv pip install --quiet --python $(LOWEST) pytest pytest-xdist
	$(LOWEST)/bin/pytest --quiet tests/test_api.py tests/cli/test_your_data.py

test: .venv/installed-dev  ## Run ruff, mypy and pytest, which includes the golden cells
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto --dist worksteal $(ARGS)

# Set-up speaks on standard error, so that ARGS=format=json leaves one document on standard output.
.venv/installed: pyproject.toml constraints.txt
	@echo "Setting up .venv; this is done once." >&2
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv >&2
	@$(INSTALL) --quiet --constraint constraints.txt uv >&2
	@$(call PINNED,.)
	@touch $@

.venv/installed-%: .venv/installed
	@$(call PINNED,'.[$*]')
	@touch $@
