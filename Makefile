# Every target does its own set-up, in the virtual environment .venv.

PYTHON ?= python3
BIN := .venv/bin
ARGS ?= --input random

C_FILES := $(shell find algorithms ssatest/_binding tests -name '*.[ch]')
KERNEL_FILES := $(filter algorithms/%,$(C_FILES)) algorithms/flags.mk

include algorithms/flags.mk

.PHONY: run test test-slow test-pythons test-install test-windows test-macos sanitize test-clang test-aarch64
.PHONY: sdist dist windows-wheel lint format defaults tables messages mutants clean
.PHONY: bench bench-noise bench-peers bench-compilers

run: .venv/installed
	$(BIN)/ssatest run $(ARGS)

test: .venv/installed .venv/tools
	$(BIN)/pytest -q -n auto --dist worksteal -rs -m 'not libraries and not slow'

# The rest: builds of the package, long tests, every peer and template for real, and the faults
# planted in GMP. What is not installed is skipped.
test-slow: .venv/installed .venv/tools
	$(BIN)/pytest -q -n auto --dist worksteal -rs -m 'libraries or slow'

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml setup.py $(KERNEL_FILES) $(filter ssatest/%,$(C_FILES)) | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	touch $@

# $(call requirements,expression): the lines that it takes from `p`, which is pyproject.toml.
requirements = -c "import tomllib; p = tomllib.load(open('pyproject.toml', 'rb')); print(*($1), sep='\n')"

# The extras `peers`, `test` and `lint`, without building the kernels again.
.venv/tools: pyproject.toml | .venv/installed
	$(BIN)/python $(call requirements,r for e in p['project']['optional-dependencies'].values() for r in e) >$@.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement $@.txt
	touch $@

# ---- Other Pythons, from conda-forge ----

# 3.14.2 is one of the versions whose ctypes loads a library in another way.
test-pythons:
	tools/test_on_python.sh newest python
	tools/test_on_python.sh ctypes python=3.14.2 tests/cli/test_side_by_side.py tests/routines/test_plugins.py
	tools/test_on_python.sh free-threaded python-freethreading tests/test_library.py tests/algorithms/test_native_module.py tests/cli/test_run.py

# ---- Wheels, and other systems ----

# The tools for these have an environment of their own, which needs no build of the kernels.
PACKAGING := build/packaging/bin

build/packaging/installed: pyproject.toml
	$(PYTHON) -m venv --clear build/packaging
	$(PACKAGING)/python $(call requirements,r.split(';')[0] for r in p['build-system']['requires'] + p['dependency-groups']['packaging']) >$@.txt
	$(PACKAGING)/pip install --quiet --disable-pip-version-check --no-compile --requirement $@.txt
	touch $@

# From a copy, as the build writes to its source folder. Every wheel is built from this sdist.
sdist: build/packaging/installed
	rm -rf build/sdist
	mkdir -p build/sdist/source dist
	cp -R algorithms docs ssatest tests tools Makefile MANIFEST.in README.md pyproject.toml setup.py build/sdist/source
	$(PACKAGING)/python -m build --quiet --no-isolation --sdist --outdir build/sdist build/sdist/source
	cp build/sdist/*.tar.gz dist

dist: sdist
	rm -rf build/wheel
	SSATEST_REQUIRE_NATIVE=1 $(PACKAGING)/pip wheel --quiet --disable-pip-version-check --no-deps --no-cache-dir --wheel-dir build/wheel/plain build/sdist/*.tar.gz
	PATH="$(abspath $(PACKAGING)):$$PATH" auditwheel repair --wheel-dir build/wheel build/wheel/plain/*.whl
	cp build/wheel/*.whl dist

test-install: dist
	PYTHON=$(PYTHON) tests/check_install.sh build/sdist/*.tar.gz build/wheel/*.whl

build/wine/ready: build/packaging/installed $(wildcard tools/windows/*.*)
	tools/windows/install_wine.sh
	$(PACKAGING)/python tools/windows/set_up.py
	touch $@

windows-wheel: build/wine/ready sdist
	tools/windows/install_wheel.sh build/sdist/*.tar.gz

# TESTS names some of them, by their paths.
test-windows: windows-wheel
	tools/windows/test.sh $(TESTS)

test-macos: build/packaging/installed
	tools/macos/cross_build.sh $(PACKAGING)/python

# ---- The kernels alone, under tests/algorithms/check_kernels.c ----

# These are compiled once for each kernel set, as one file; the other checks once for all.
INTERNAL_CHECKS := $(patsubst %,tests/algorithms/check_%.c,internals arithmetic ssa ntt fft wrapping)
OUTER_CHECKS := $(filter-out $(INTERNAL_CHECKS),$(wildcard tests/algorithms/*.c))

CHECK_FLAGS := $(SHARED_FLAGS) -DCHECK_CONTRACTS -Werror -Ialgorithms
BASELINE := $(BASELINE_$(shell uname -m))
SETS := $(or $(SETS_$(shell uname -m)),portable)
# Where the processor lacks IFMA, its two instructions are emulated, so that this set is tested too.
EMULATE := $(shell grep -qs avx512ifma /proc/cpuinfo || echo -DEMULATE_IFMA)
set_flags = $(if $(and $(EMULATE),$(EMULATED_FLAGS_$1)),$(EMULATED_FLAGS_$1) $(EMULATE),$(FLAGS_$1))
built_sets = '-DBUILT_SETS=$(foreach set,$1,X($(set)))'

plain_c_flags = $(PLAIN_C_FLAGS_$1)

# $(call checker,name,compiler,its flags,kernel sets,the function that gives a set's flags)
define checker
build/$1/%.o: $(KERNEL_FILES) $(INTERNAL_CHECKS) tests/algorithms/check.h
	@mkdir -p build/$1
	$2 $(CHECK_FLAGS) $3 $$(call $5,$$*) -DKERNELS=$$* -c tests/algorithms/check_internals.c -o $$@
build/$1/check: $(OUTER_CHECKS) algorithms/select.c $(4:%=build/$1/%.o)
	$2 $(CHECK_FLAGS) $3 $(EMULATE) $(call built_sets,$4) $$^ -lm -o $$@
endef

SANITIZERS := $(BASELINE) -O1 -fsanitize=address -fsanitize=undefined -fno-sanitize-recover=all
AVX512_SETS := avx512f avx512

$(eval $(call checker,sanitized,$(CC),$(SANITIZERS),$(filter-out $(AVX512_SETS),$(SETS)),set_flags))
$(eval $(call checker,emulated,$(CC),$(SANITIZERS) -DEMULATE_AVX512 -Wno-psabi,$(AVX512_SETS),plain_c_flags))
$(eval $(call checker,clang,clang,$(BASELINE),$(SETS),set_flags))
$(eval $(call checker,aarch64,aarch64-linux-gnu-gcc,-static,portable,set_flags))

# ROUNDS turns the quick check into a soak.
ROUNDS ?= 1

# The AVX-512 sets run in plain C here, on any processor. test-clang runs their real instructions.
sanitize: build/sanitized/check build/emulated/check
	$(foreach check,$^,$(check) $(ROUNDS) &&) true

test-clang: build/clang/check
	$< $(ROUNDS)

# On Debian this needs gcc-aarch64-linux-gnu, libc6-dev-arm64-cross and qemu-user.
test-aarch64: build/aarch64/check
	qemu-aarch64 $< $(ROUNDS)

# ---- Upkeep ----

PYTHON_HEADERS = $(shell $(BIN)/python -c "import sysconfig; print(sysconfig.get_path('include'))")
GENERATED_C := algorithms/fft/constants.h algorithms/ntt/primes.h algorithms/toom/matrices.h
FORMATTED_C := $(filter-out $(GENERATED_C),$(C_FILES) $(shell find tools -name '*.[ch]'))
TIDY = clang-tidy --quiet $1 -- $(CHECK_FLAGS) $(BASELINE) $2

lint: .venv/installed .venv/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/clang-format --dry-run --Werror $(FORMATTED_C)
	$(if $(BASELINE),clang -fsyntax-only -Werror @algorithms/compile_flags.txt $(filter algorithms/%.c,$(C_FILES)))
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/check-jsonschema --quiet --builtin-schema github-workflows .github/workflows/*.yml
	$(BIN)/cibuildwheel --print-build-identifiers --platform windows >/dev/null
	$(foreach set,$(SETS),$(call TIDY,tests/algorithms/check_internals.c,-DKERNELS=$(set) $(FLAGS_$(set))) &&) true
	$(call TIDY,algorithms/select.c $(OUTER_CHECKS) $(wildcard ssatest/_binding/*.c) $(if $(BASELINE),tools/windows/runtime.c),$(call built_sets,$(SETS)) -isystem $(PYTHON_HEADERS))

# Plant small faults in the statistics and the checks, one at a time, and list those that no test
# notices. It works on a copy; there, `mutmut show NAME` shows one.
mutants: .venv/installed .venv/tools
	$(BIN)/python $(call requirements,p['dependency-groups']['mutants']) >.venv/mutants.txt
	$(BIN)/pip install --quiet --disable-pip-version-check --requirement .venv/mutants.txt
	rm -rf build/mutants
	mkdir -p build/mutants
	cp -R ssatest tests pyproject.toml build/mutants
	cd build/mutants && $(abspath $(BIN))/mutmut run >mutmut.log && $(abspath $(BIN))/mutmut results

format: .venv/installed .venv/tools
	$(BIN)/ruff format .
	@$(BIN)/clang-format -i $(FORMATTED_C)

bench: .venv/installed .venv/tools
	$(BIN)/python tools/bench.py

bench-noise: .venv/installed .venv/tools
	$(BIN)/python tools/bench_noise.py

bench-peers: .venv/installed .venv/tools
	$(BIN)/python tools/bench_peers.py

bench-compilers: .venv/installed windows-wheel
	$(BIN)/python tools/bench_compilers.py

# The built-in tunings, for each kernel set that this machine has: those of its class of processor,
# where that has its own. The slow sets stop earlier.
DEFAULTS := ssatest/engine/defaults
TUNE = $(BIN)/ssatest tune-k --operation square --operation multiply --no-profile --log-dir build/logs

defaults: .venv/installed
	rm -rf build/defaults
	for set in $$($(BIN)/python -c "from ssatest import _native; print(*_native.KERNEL_SETS[1:])"); do \
	    own=$$set-$$($(BIN)/python -c "from ssatest.engine import kernels; print(kernels.processor_class())"); \
	    test -f $(DEFAULTS)/$$own.json || own=$$set; \
	    SSATEST_KERNELS=$$set $(TUNE) --output build/defaults/$$own.json || exit; \
	done
	SSATEST_KERNELS=portable $(TUNE) --max-bits 2^22 --output build/defaults/portable.json
	$(TUNE) --backend python --output build/defaults/python.json
	cp build/defaults/*.json $(DEFAULTS)

tables: .venv/installed
	$(BIN)/python tools/generate_tables.py

# Bring the Dutch catalogue up to date with the source. New entries are left empty, to be filled in.
messages: .venv/installed
	$(BIN)/python tools/update_messages.py

clean:
	rm -rf .venv build dist *.egg-info ssatest/*.so ssatest/*.pyd
