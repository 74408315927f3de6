# `make setup run` opens the explorer and `make setup test` runs the tests. docs/development.md lists the rest.

VERSION := $(shell sed -n 's/^.define RETECS_VERSION "\(.*\)"/\1/p' include/retecs/error.h)
PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
FUZZ_SECONDS ?= 600

# What differs by system. macOS comes with GNU make 3.81, so this file uses nothing newer.
SYSTEM := $(shell uname -s)
ifeq ($(SYSTEM),Darwin)
BREW := $(shell brew --prefix 2>/dev/null || echo /usr/local)
# Homebrew keeps these out of the usual paths, since macOS has older ones.
PKG_CONFIG ?= PKG_CONFIG_PATH="$$PKG_CONFIG_PATH:$(BREW)/opt/ncurses/lib/pkgconfig:$(BREW)/opt/zlib/lib/pkgconfig:$(BREW)/opt/expat/lib/pkgconfig:$(BREW)/opt/libmd/lib/pkgconfig" pkg-config
LLVM := $(BREW)/opt/llvm/bin/
PYTHON ?= $(shell test -x .venv/bin/python3 && echo .venv/bin/python3 || echo python3)
# Without the first, strict POSIX hides flock and SIGWINCH.
SYSTEM_INCLUDES := -D_DARWIN_C_SOURCE -I$(BREW)/include
SYSTEM_LIBS := -L$(BREW)/lib -liconv
SHARED := libretecs.dylib
SHARED_VERSIONED := libretecs.0.dylib
SHARED_FLAGS := -dynamiclib -Wl,-install_name,@rpath/$(SHARED_VERSIONED) -Wl,-headerpad_max_install_names
NAME_INSTALLED = install_name_tool -id "$(PREFIX)/lib/$(SHARED_VERSIONED)" "$(ROOT)/lib/$(SHARED_VERSIONED)"
# Apple's `ld -r` makes hidden names local by itself.
LOCALIZE := true
TAR_FLAGS := --uid 0 --gid 0 --no-xattrs --no-mac-metadata -s '|^|retecs-$(VERSION)/|'
else
PKG_CONFIG ?= pkg-config
# The system's Python is the one that sees the system's pytest.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
SHARED := libretecs.so
SHARED_VERSIONED := libretecs.so.0
SHARED_FLAGS := -shared -Wl,-soname,$(SHARED_VERSIONED)
LOCALIZE = $(OBJCOPY) --localize-hidden
TAR_FLAGS := --owner=0 --group=0 --transform='s|^|retecs-$(VERSION)/|'
LINUX_LINTS := lint-musl
endif

# One goal builds on all cores. Several, as in `make clean all`, must keep their order.
ifeq ($(word 2,$(filter-out setup,$(MAKECMDGOALS)))$(filter -j%,$(MAKEFLAGS))$(filter-out 0,$(MAKELEVEL)),)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || getconf _NPROCESSORS_ONLN 2>/dev/null || echo 1)
endif
MAKEFLAGS += --no-print-directory
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

# Expanded late, so that they see what `setup` installs.
LIBRARY_PACKAGES := libcjson zlib muparser expat libmd
OWN_INCLUDES := -D_XOPEN_SOURCE=700 -DNCURSES_WIDECHAR=1 -Iinclude -Isrc
INCLUDES = $(OWN_INCLUDES) $(shell $(PKG_CONFIG) --cflags-only-I $(LIBRARY_PACKAGES) ncursesw) $(SYSTEM_INCLUDES)
LIBRARY_LIBS = -lcsv $(shell $(PKG_CONFIG) --libs $(LIBRARY_PACKAGES)) $(SYSTEM_LIBS) -lm -pthread
# Plugins call the public functions in the program itself.
PROGRAM_LIBS = -rdynamic -ldl $(LIBRARY_LIBS) $(shell $(PKG_CONFIG) --libs ncursesw)
# Callbacks share signatures, so unused parameters are ordinary. Vectors never cross a file's boundary.
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wno-unused-parameter -Wno-psabi
# Without fused multiply-adds, results are the same on every processor.
REQUIRED := -std=c11 -ffp-contract=off -fno-math-errno -ftree-vectorize -fPIC -fvisibility=hidden
COMPILE = $(CC) $(REQUIRED) $(INCLUDES) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP

SAMPLES := $(sort $(wildcard datasets/synthetic-*.csv))
PYTHON_HELPER := src/python/retecs/helper.py
THEMES := $(sort $(wildcard themes/*.json))
LESSONS := $(sort $(wildcard docs/lessons/*.json))
objects_in = $(patsubst %.c,$(BUILD)/%.o,$(wildcard $(addsuffix /*.c,$(1))))
LIBRARY_OBJECTS := $(call objects_in,src/base src/engine src/engine/* src/agents src/io/*) $(BUILD)/bundled.o
ifneq ($(filter x86_64%,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)),)
LIBRARY_OBJECTS += $(BUILD)/src/agents/mlp_kernel_avx2.o
endif
APP_OBJECTS := $(call objects_in,src/outside src/pipeline src/study src/study/* src/report src/explorer src/explorer/* src/tui src/tui/*)
CLI_OBJECTS := $(call objects_in,src/cli)
SOURCES := $(wildcard src/*/*.c src/*/*/*.c)
TEST_SOURCES := $(wildcard tests/*/*.c docs/example/*.c)
HEADERS := $(wildcard include/retecs/*.h src/*/*.h src/*/*/*.h tests/*/*.h)

.PHONY: all setup run test test-slow wheel web test-web bench-web lint-web lint-wasm sanitize lint lint-structure lint-style lint-scripts lint-musl format fuzz bench datasets screenshots install uninstall dist clean
.DELETE_ON_ERROR:

all: $(BUILD)/retecs $(BUILD)/libretecs.a $(BUILD)/$(SHARED)

setup:
	@sh .ci/setup $(filter-out setup,$(MAKECMDGOALS))

run: $(BUILD)/retecs
	$(BUILD)/retecs $(ARGS)

$(BUILD)/%.o: %.c Makefile | $(AFTER_SETUP)
	@mkdir -p $(@D) && echo "  CC  $<"
	@$(COMPILE) -c $< -o $@

$(BUILD)/src/agents/mlp_kernel_avx2.o: src/agents/mlp_kernel.c Makefile | $(AFTER_SETUP)
	@mkdir -p $(@D) && echo "  CC  $< (AVX2)"
	@$(COMPILE) -mavx2 -DKERNEL=mlp_avx2_kernel -DKERNEL_NAME='"avx2"' -c $< -o $@

$(BUILD)/bundled.o: src/io/store/embed.sh $(SAMPLES) $(THEMES) $(LESSONS) $(PYTHON_HELPER) | $(AFTER_SETUP)
	@mkdir -p $(@D) && echo "  CC  samples, themes, lessons and Python"
	@{ sh $< bundled_samples $(SAMPLES) && sh $< bundled_themes $(THEMES) && \
	    sh $< bundled_lessons $(LESSONS) && sh $< bundled_python $(PYTHON_HELPER); } > $(BUILD)/bundled.c
	@$(COMPILE) -c $(BUILD)/bundled.c -o $@

LINK = @echo "  LD  $@" && $(CC) $(CFLAGS) $(LDFLAGS) $^ -o $@

$(BUILD)/retecs: $(CLI_OBJECTS) $(APP_OBJECTS) $(LIBRARY_OBJECTS)
	$(LINK) $(PROGRAM_LIBS)

$(BUILD)/$(SHARED): $(LIBRARY_OBJECTS)
	$(LINK) $(SHARED_FLAGS) $(LIBRARY_LIBS)

# One object with its inner names made local, so that they cannot clash with a host program's.
$(BUILD)/libretecs.a: $(LIBRARY_OBJECTS)
	@echo "  AR  $@" && $(LD) -r $^ -o $(BUILD)/libretecs.o && $(LOCALIZE) $(BUILD)/libretecs.o
	@rm -f $@ && $(AR) rcs $@ $(BUILD)/libretecs.o

$(BUILD)/unit-tests: $(call objects_in,tests/unit) $(APP_OBJECTS) $(LIBRARY_OBJECTS)
	$(LINK) $(PROGRAM_LIBS) -lcmocka

test: all $(BUILD)/unit-tests
	@RETECS_BUILD=$(abspath $(BUILD)) $(PYTHON) -B -m pytest -c tests/pytest.ini $(or $(TESTS),tests -m 'not slow')

# These need PyPI and npm.
PYTESTS := $(BUILD)/venv-oldest $(BUILD)/venv-newest
$(BUILD)/venv-%/ready: tests/slow/%.txt | $(AFTER_SETUP)
	@echo "  PIP $(@D)" && $(PYTHON) -m venv --clear $(@D) && $(@D)/bin/pip install --quiet -r $< && touch $@
$(BUILD)/jest/ready: tests/slow/package.json | $(AFTER_SETUP)
	@echo "  NPM $(@D)" && mkdir -p $(@D) && cp $< $(@D) && cd $(@D) && npm install --silent && touch ready

wheel: all $(BUILD)/venv-wheel/ready
	@sh .ci/wheel $(abspath $(BUILD))

test-slow: all $(PYTESTS:%=%/ready) $(BUILD)/jest/ready wheel
	@RETECS_PYTESTS='$(abspath $(PYTESTS:%=%/bin/python))' RETECS_NODE_MODULES=$(abspath $(BUILD)/jest/node_modules) \
	    $(MAKE) test TESTS='$(or $(TESTS),tests -m slow)'

SANITIZERS := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
sanitize: | $(AFTER_SETUP)
	@RETECS_SANITIZED=1 $(MAKE) BUILD=$(BUILD)/sanitize CFLAGS='$(SANITIZERS)' test

FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
$(BUILD)/fuzz-%: $(BUILD)/tests/fuzz/%.o $(APP_OBJECTS) $(LIBRARY_OBJECTS)
	$(LINK) -fsanitize=fuzzer $(PROGRAM_LIBS)
.SECONDARY: $(call objects_in,tests/fuzz)

fuzz: | $(AFTER_SETUP)
	@$(MAKE) BUILD=$(BUILD)/fuzz CC=$(LLVM)clang CFLAGS='$(SANITIZERS) -fsanitize=fuzzer-no-link' $(FUZZERS:%=fuzzed-%)

fuzzed-%: $(BUILD)/fuzz-%
	@sh tests/fuzz/run.sh $< $* $(FUZZ_SECONDS) $(FUZZ_RUNS)
.PRECIOUS: $(BUILD)/fuzz-%

bench: $(BUILD)/retecs wheel
	@$(PYTHON) -B tests/bench/bench.py $(BUILD)/retecs $(ARGS)

lint: lint-structure lint-style lint-scripts lint-web $(LINUX_LINTS) $(addprefix tidied-,$(subst /,@,$(SOURCES) $(TEST_SOURCES))) | $(AFTER_SETUP)
	@$(LLVM)clang-format --dry-run --Werror $(SOURCES) $(TEST_SOURCES) $(HEADERS)
	@$(CC) $(REQUIRED) $(INCLUDES) $(WARNINGS) -Werror -fsyntax-only $(SOURCES)
	@echo "lint passed"

lint-structure: | $(AFTER_SETUP)
	@$(PYTHON) -B .ci/structure.py src

lint-style: | $(AFTER_SETUP)
	@$(PYTHON) -B .ci/style.py $(SOURCES) $(TEST_SOURCES) $(HEADERS)

lint-scripts: | $(AFTER_SETUP)
	@sh .ci/lint-scripts

# The libraries' headers are linked one by one: their folder also holds glibc's, which would fill in for what musl lacks.
LIBRARY_HEADERS := cjson csv.h curses.h expat.h expat_external.h muParserDLL.h muParserFixes.h ncurses_dll.h sha2.h \
    unctrl.h zconf.h zlib.h
lint-musl: | $(AFTER_SETUP)
	@mkdir -p $(BUILD)/musl && ln -sf $(addprefix /usr/include/,$(LIBRARY_HEADERS)) $(BUILD)/musl
	@musl-gcc $(REQUIRED) $(OWN_INCLUDES) -isystem $(BUILD)/musl $(WARNINGS) -Werror -fsyntax-only $(SOURCES)

tidied-%: | $(AFTER_SETUP)
	@log=$$($(LLVM)clang-tidy --quiet $(subst @,/,$*) -- -std=c11 $(INCLUDES) 2>&1) || { echo "$$log"; exit 1; }

format:
	@$(LLVM)clang-format -i $(SOURCES) $(TEST_SOURCES) $(HEADERS)

DATASETS_DIR ?= datasets
datasets: $(BUILD)/retecs
	@sh datasets/generate.sh $(BUILD)/retecs $(DATASETS_DIR)

screenshots: $(BUILD)/retecs
	@$(PYTHON) -B docs/screens.py $(BUILD)/retecs

ROOT = $(DESTDIR)$(PREFIX)
install: all
	install -d "$(ROOT)/bin" "$(ROOT)/lib/pkgconfig" "$(ROOT)/include/retecs" "$(ROOT)/share/man/man1" \
	    "$(ROOT)/share/retecs/themes" "$(ROOT)/share/retecs/datasets" "$(ROOT)/share/retecs/python/retecs"
	install -m 755 $(BUILD)/retecs "$(ROOT)/bin"
	install -m 644 $(BUILD)/libretecs.a "$(ROOT)/lib"
	install -m 755 $(BUILD)/$(SHARED) "$(ROOT)/lib/$(SHARED_VERSIONED)"
	$(NAME_INSTALLED)
	ln -sf $(SHARED_VERSIONED) "$(ROOT)/lib/$(SHARED)"
	install -m 644 include/retecs/*.h "$(ROOT)/include/retecs"
	install -m 644 docs/retecs.1 "$(ROOT)/share/man/man1"
	install -m 644 $(THEMES) "$(ROOT)/share/retecs/themes"
	install -m 644 $(SAMPLES) "$(ROOT)/share/retecs/datasets"
	install -m 644 src/python/retecs_pytest.py "$(ROOT)/share/retecs/python"
	install -m 644 src/python/retecs/*.py src/python/retecs/py.typed "$(ROOT)/share/retecs/python/retecs"
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|; s|@REQUIRES@|$(LIBRARY_PACKAGES)|' \
	    -e 's| @SYSTEM_LIBS@|$(if $(SYSTEM_LIBS), $(SYSTEM_LIBS))|' src/retecs.pc.in > "$(ROOT)/lib/pkgconfig/retecs.pc"

uninstall:
	rm -f $(foreach file,bin/retecs lib/libretecs.a lib/$(SHARED) lib/$(SHARED_VERSIONED) lib/pkgconfig/retecs.pc \
	    share/man/man1/retecs.1 $(wildcard include/retecs/*.h) $(addprefix share/retecs/,$(THEMES) $(SAMPLES)),"$(ROOT)/$(file)")
	rm -rf "$(ROOT)/share/retecs/python"
	@rmdir $(foreach folder,include/retecs share/retecs/themes share/retecs/datasets share/retecs,"$(ROOT)/$(folder)") \
	    2>/dev/null || true

dist:
	@mkdir -p $(BUILD)
	tar -czf $(BUILD)/retecs-$(VERSION).tar.gz --exclude=datasets/public --exclude=__pycache__ $(TAR_FLAGS) \
	    Makefile README.md src include tests datasets themes docs .ci .clang-format .clang-tidy .flake8 .lint-exempt

clean:
	rm -rf $(BUILD)

include src/web/web.mk

-include $(wildcard $(BUILD)/src/*/*.d $(BUILD)/src/*/*/*.d $(BUILD)/tests/*/*.d)
