PYTHON ?= python3
VENV := $(CURDIR)/.venv
export PATH := $(VENV)/bin:$(PATH)

.PHONY: demo test lint docs record fuzz check-install

demo: .venv/installed
	sh demo/demo.sh

test: .venv/installed
	"$(VENV)/bin/pytest" -q -n auto

lint: .venv/installed
	"$(VENV)/bin/ruff" check .
	"$(VENV)/bin/ruff" format --check .
	"$(VENV)/bin/mypy"
	"$(VENV)/bin/lint-imports"

fuzz: .venv/installed
	"$(VENV)/bin/python" tests/fuzz.py

record: .venv/installed
	PYTHONPATH=tests "$(VENV)/bin/python" -m recorded.record

check-install: .venv/installed
	sh tests/check_install.sh

docs: .venv/installed
	"$(VENV)/bin/python" -m pipefilters.cli.reference > docs/commands.md
	"$(VENV)/bin/python" -m pipefilters.api.reference > docs/python-options.md

.venv/installed: setup.cfg setup.py pyproject.toml bin
	test -x .venv/bin/pip || $(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --editable ".[dev]"
	.venv/bin/python -m compileall -q pipefilters
	touch $@
