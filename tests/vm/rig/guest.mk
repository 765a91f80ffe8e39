# SPDX-License-Identifier: GPL-2.0-only
# What the rig builds from the checkout, read after the top Makefile:
#   make -f Makefile -f tests/vm/rig/guest.mk BUILD=... TARGET

GUEST_PROGRAMS := $(patsubst tests/vm/%.c,$(BUILD)/%,$(wildcard tests/vm/guest/*.c))

.PHONY: guest-programs
guest-programs: $(GUEST_PROGRAMS)

$(BUILD)/guest/%: $(BUILD)/obj/tests/vm/guest/%.o
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) -static -o $@ $^

$(BUILD)/relay: $(BUILD)/obj/tests/vm/rig/relay.o
	$(CC) $(CFLAGS) $(LDFLAGS) -static -o $@ $^

$(BUILD)/libsim.so: $(call objects,$(MODEL_SRC) $(DRIVE_TABLE) \
		tools/lib/drives/names.c)
	$(CC) $(CFLAGS) -shared -Wl,-z,defs -o $@ $^ \
		-Wl,--as-needed $(LIBRARY_LIBS)
