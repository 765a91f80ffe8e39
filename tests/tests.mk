# SPDX-License-Identifier: GPL-2.0-only
# The test targets. docs/internals/testing.md says what goes into which folder.

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all
SUPPORT_SRC := $(wildcard tests/support/*.c tools/agent/*.c)
UNIT_TESTS := $(basename $(notdir $(wildcard tests/unit/*.c)))
FUZZERS := $(basename $(notdir $(wildcard tests/fuzz/*.c)))
BENCH_PROGRAMS := $(basename $(notdir $(wildcard tests/bench/*.c)))

# These rules serve any BUILD; the targets below pick the flags for each.
$(BUILD)/libsupport.a: $(call objects,$(SUPPORT_SRC))
	$(RM) $@
	$(AR) qcs $@ $^

$(BUILD)/obj/tests/%.o: BASE_FLAGS += -Itests
TEST_ARCHIVES := $(BUILD)/libsupport.a $(BUILD)/libwd.a
LINK_TEST = mkdir -p $(@D) && $(CC) $(CFLAGS) -o $@ $^ $(LIBRARY_LIBS) -lcmocka

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(TEST_ARCHIVES)
	$(LINK_TEST)
$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(TEST_ARCHIVES)
	$(LINK_TEST)
$(BUILD)/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(TEST_ARCHIVES)
	$(LINK_TEST) -fsanitize=fuzzer
$(BUILD)/bench/pc86: LIBRARY_LIBS += -lx86emu
.SECONDARY:

SUBMAKE = env -u MAKEFLAGS $(MAKE) --no-print-directory -s -j$(shell nproc)

.PHONY: unit-tests fuzzers bench-programs check test test-release bench lint
.PHONY: demo
unit-tests:
	+@$(SUBMAKE) BUILD=build/asan CFLAGS='$(SANITIZE)' \
		$(UNIT_TESTS:%=build/asan/unit/%)
fuzzers:
	+@$(SUBMAKE) BUILD=build/libfuzzer CC=clang \
		CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link' \
		$(FUZZERS:%=build/libfuzzer/fuzz/%)
bench-programs:
	+@$(SUBMAKE) tools agent-files $(BENCH_PROGRAMS:%=build/bench/%)

check:
	@tests/setup quick
	+@$(SUBMAKE) tools unit-tests
	@tests/run unit cli

test:
	@tests/setup test
	+@$(SUBMAKE) tools unit-tests fuzzers bench-programs $(PLUGIN)
	@tests/run lint unit cli long fuzz vm

test-release:
	@tests/setup release
	+@$(SUBMAKE) tools unit-tests fuzzers bench-programs $(PLUGIN)
	@tests/run lint unit cli long fuzz vm release

demo:
	@tests/setup demo
	+@$(SUBMAKE) tools
	@tests/vm/demo

lint:
	@tests/setup test
	@tests/run lint

bench:
	@tests/setup test
	+@$(SUBMAKE) bench-programs
	@set -e; for bench in $(or $(BENCH:%=tests/bench/%.sh),tests/bench/*.sh); \
		do $$bench; echo; done
