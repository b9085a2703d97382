PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/ready
STRICT := --all --warningiserror --nitpick --keep-going
# A notebook's cells share a kernel, so each file stays with one worker.
PYTEST := OPENBLAS_NUM_THREADS=1 "$(BIN)/pytest" --numprocesses auto --dist loadfile \
	--no-loadscope-reorder
QUICK := -m "not built" lib README.md tests
RELEASES := 4aff1c5 6d2a6eb 9b68080
PRINT := _build/print/_build/latex
NAME = $(shell sed -n 's/^ *targetname: \(.*\)\.tex/\1/p' _config.yml)
WITHOUT_COMPILER := x86_64-apple-darwin aarch64-apple-darwin x86_64-pc-windows-msvc
FOLDER ?= homework
export PATH := $(BIN):$(PATH)

.PHONY: book test test-run test-pyodide test-quick test-lowest test-released lint lint-js pdf publish lab edit check serve homework bench refresh pins clean

book: $(READY)
	ASRS_PYODIDE="$(PYODIDE)" "$(BIN)/jupyter-book" build . $(STRICT)

test: book
	$(PYTEST)

# The long tests. The browser's notebooks run on a copy of Pyodide that serves tests alone.
test-run: book test-pyodide
	$(PYTEST) --dist load -m long_run --ignore-glob "*released*" tests

test-pyodide: $(READY)
	"$(BIN)/python" tools/fetch_pyodide.py

test-quick: $(READY)
	$(PYTEST) $(QUICK)

test-lowest: $(READY)
	rm -rf _build/lowest
	"$(BIN)/python" -m pip install --quiet --no-deps --no-compile --target _build/lowest \
		$$("$(BIN)/python" tools/lowest.py) pytz tzdata
	PYTHONPATH="$(CURDIR)/_build/lowest" $(PYTEST) $(QUICK)

test-released: book test-pyodide
	$(PYTEST) -m "" tests/released tests/browser/test_*released*.py
	rm -rf _build/released && mkdir -p _build/released
	for release in $(RELEASES); do \
		git archive --prefix=$$release/ -o _build/released/$$release.tar $$release 'book/*.ipynb' \
		&& tar -x -C _build/released -f _build/released/$$release.tar || exit 1; \
	done
	cd _build/released && $(PYTEST) -c /dev/null --rootdir . --nbval-lax --nbval-current-env

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

lint-js:
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

# pdf.sources says what the PDF was made from; see tools/bookkit/pdf/offer.py.
pdf: $(READY)
	rm -rf $(PRINT)
	"$(BIN)/jupyter-book" build . $(STRICT) --builder latex --path-output _build/print
	$(MAKE) -C $(PRINT) LATEXMKOPTS="-silent -halt-on-error"
	"$(BIN)/python" tools/check_pdf.py $(PRINT)/$(NAME).log
	rm -f _build/pdf.sources
	cp $(PRINT)/$(NAME).pdf $(PRINT)/pdf.sources _build/

publish: pdf
	$(MAKE) book
	@test -f _build/html/$(NAME).pdf || { echo "A source changed during the build; run make publish again."; exit 1; }

lab: $(READY)
	"$(BIN)/python" tools/lab.py notebooks
	"$(BIN)/jupyter" lab notebooks

edit: $(READY)
	"$(BIN)/jupyter" lab book

check: $(READY)
	@"$(BIN)/python" tools/check.py $(CHAPTER)

serve:
	@test -f _build/html/serve.py || $(MAKE) book
	@$(PYTHON) _build/html/serve.py $(PORT)

homework: $(READY)
	@"$(BIN)/python" tools/homework --count "$(COUNT)" --seed "$(SEED)" --folder "$(FOLDER)" \
		$(if $(filter-out 0 no,$(SEPARATE)),--separate)

bench: book test-pyodide
	"$(BIN)/python" tools/benchmark.py

refresh: $(READY)
	"$(BIN)/python" tools/refresh.py

pins:
	uv pip compile pyproject.toml --all-extras --group book --group checks --universal \
		--python-version 3.11 --no-annotate --custom-compile-command "make pins" \
		--quiet -o requirements.txt
	for platform in $(WITHOUT_COMPILER); do \
		uv pip compile requirements.txt --python-version 3.11 --python-platform $$platform \
			--only-binary :all: --quiet > /dev/null || exit 1; \
	done

# Files in _build/set-aside may be an author's; see tools/bookkit/site/replacing.py.
clean:
	[ ! -d _build ] || find _build/ -mindepth 1 -maxdepth 1 ! -name set-aside -exec rm -rf {} +

$(READY): requirements.txt pyproject.toml Makefile
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed; try make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet -r requirements.txt
	"$(BIN)/python" -m pip install --quiet --no-deps --no-build-isolation -e .
	@# An optional checker of addresses, which adds seconds to each import of nbformat.
	"$(BIN)/python" -m pip uninstall --quiet --yes rfc3987-syntax
	touch $@
