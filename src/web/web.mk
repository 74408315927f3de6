# The page: the same sources as WebAssembly, with the page's terminal in place of the system's.

WEB := $(BUILD)/web
# Debian's Emscripten finds its modules there, whichever Node runs it.
EMCC := NODE_PATH=/usr/share/nodejs emcc
WEB_SOURCES := $(filter-out src/tui/terminal.c src/cli/% src/io/junit/junit.c,$(SOURCES)) \
    $(addprefix src/cli/,arguments.c explore.c help.c messages.c setting_arguments.c)
WEB_OBJECTS := $(patsubst %.c,$(WEB)/%.o,$(WEB_SOURCES)) $(WEB)/bundled.o
WEB_COMPILE = $(EMCC) -std=c11 -ffp-contract=off -fno-math-errno -O2 $(WARNINGS) $(OWN_INCLUDES) -Isrc/web/lacking \
    -isystem $(WEB)/libraries/include
WEB_CALLS := $(shell sed -n 's/^[a-z].*[ *]\(page_[a-z_]*\)[^a-z_].*/_\1/p' src/web/page.h | tr '\n' ,)

$(WEB)/libraries/ready: src/web/libraries.sh src/web/libraries.sha256 | $(AFTER_SETUP)
	@echo "  EMCC the libraries" && NODE_PATH=/usr/share/nodejs sh $< $(@D) && touch $@
$(WEB)/npm/ready: src/web/package.json src/web/package-lock.json | $(AFTER_SETUP)
	@echo "  NPM $(@D)" && mkdir -p $(@D) && cp $^ $(@D) && cd $(@D) && npm ci --silent && touch ready

$(WEB)/%.o: %.c $(WEB)/libraries/ready
	@mkdir -p $(@D) && echo "  EMCC $<"
	@$(WEB_COMPILE) -MMD -MP -c $< -o $@
$(WEB)/bundled.o: $(BUILD)/bundled.o $(WEB)/libraries/ready
	@$(WEB_COMPILE) -c $(BUILD)/bundled.c -o $@

$(WEB)/retecs.js: $(WEB_OBJECTS) src/web/web.mk
	@echo "  LD  $@"
	@$(EMCC) -O1 -fwasm-exceptions $(WEB_OBJECTS) $(WEB)/libraries/objects/*.[oa] -lc++ -Wl,--wrap=explore \
	    -sSINGLE_FILE -sMODULARIZE -sEXPORT_NAME=createRetecs -sENVIRONMENT=worker -sINVOKE_RUN=0 \
	    -sDYNAMIC_EXECUTION=0 -sALLOW_MEMORY_GROWTH -sTOTAL_STACK=16MB -sINITIAL_MEMORY=32MB \
	    -sEXPORTED_FUNCTIONS=$(WEB_CALLS)_main,_free -sEXPORTED_RUNTIME_METHODS=FS,callMain,allocateUTF8,UTF8ToString -o $@

$(BUILD)/retecs.html: $(WEB)/retecs.js $(WEB)/npm/ready $(wildcard src/web/*.js) src/web/page.html src/web/bundle.py
	@echo "  WEB $@" && $(PYTHON) -B src/web/bundle.py $(WEB) > $@
web: $(BUILD)/retecs.html

test-web: all web lint-wasm
	@RETECS_BUILD=$(abspath $(BUILD)) node --test --test-concurrency=1 $(wildcard tests/web/*.test.js)

bench-web: web
	@RETECS_BUILD=$(abspath $(BUILD)) node tests/web/bench.js

# The page has 32 bits where the system has 64, so its C gets a type check of its own. That needs Emscripten, so it
# comes with the page's tests rather than with `make lint`.
lint-wasm: $(WEB)/libraries/ready
	@$(WEB_COMPILE) -Werror -fsyntax-only $(WEB_SOURCES)

lint-web: $(WEB)/npm/ready
	@cp src/web/eslint.config.js $(WEB)/npm
	@$(WEB)/npm/node_modules/.bin/eslint -c $(WEB)/npm/eslint.config.js src/web tests/web
	@$(WEB)/npm/node_modules/.bin/tsc --allowJs --checkJs --noEmit --strict --target es2022 --lib es2022,dom,dom.iterable src/web/page.js
	@$(WEB)/npm/node_modules/.bin/tsc --allowJs --checkJs --noEmit --strict --target es2022 --lib es2022,webworker src/web/worker.js

-include $(wildcard $(WEB)/src/*/*.d $(WEB)/src/*/*/*.d)
