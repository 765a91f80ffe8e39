# SPDX-License-Identifier: GPL-2.0-only
# The tools and the module. Kbuild reads ./Kbuild, not this file.

VERSION := 0.1.0
BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PKG_CONFIG ?= pkg-config

CFLAGS ?= -O2 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter -Wshadow -Wmissing-prototypes \
	-Wformat=2
LIBRARIES := blkid libkmod json-c libmd zlib
BASE_FLAGS = -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 \
	-DWD_VERSION='"$(VERSION)"' -Idriver -Itools \
	$(patsubst -I%,-isystem %,$(LIBRARY_CFLAGS))
LIBRARY_CFLAGS := $(shell $(PKG_CONFIG) --cflags $(LIBRARIES) 2>/dev/null)
# Without libext2fs, as for the 486, ext2 is recognised but not read.
EXT2 := $(shell $(PKG_CONFIG) --exists ext2fs && echo ext2fs)
LIBRARY_LIBS = $(shell $(PKG_CONFIG) --libs $(LIBRARIES) $(EXT2)) -lm
# The same objects go into the nbdkit plugin.
PIC ?= -fPIC -fno-semantic-interposition
COMPILE = $(CC) $(BASE_FLAGS) $(PIC) $(CPPFLAGS) $(WARNINGS) $(CFLAGS) -MMD -MP

CORE_SRC := $(wildcard driver/core/*.c driver/core/*/*.c)
MODEL_SRC := $(wildcard tools/sim/*.c)
DRIVE_TABLE := $(BUILD)/drive_table.c
LIB_SRC := $(wildcard tools/lib/*.c tools/lib/*/*.c tools/lib/*/*/*.c) \
	$(DRIVE_TABLE)
WDSIM_SRC := $(wildcard tools/sim/cli/*.c)
WDTOOL_SRC := $(wildcard tools/wdtool/*.c tools/wdtool/*/*.c)
ARCHIVE_SRC := $(CORE_SRC) $(MODEL_SRC) $(LIB_SRC)

# MODEL=no builds a wdtool without sim:, for the boot disks. Give it a BUILD of
# its own.
ifeq ($(MODEL),no)
BASE_FLAGS += -DWD_NO_MODEL
ARCHIVE_SRC := $(filter-out $(MODEL_SRC) %/model.c %/sim_host.c,$(ARCHIVE_SRC))
endif

objects = $(patsubst %.c,$(BUILD)/obj/%.o,$(1))

.PHONY: tools module clean
tools: $(BUILD)/wdtool $(BUILD)/wdsim

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

$(DRIVE_TABLE): tools/lib/drives/table.awk tools/lib/drives/drives.tsv
	@mkdir -p $(@D)
	LC_ALL=C awk -f $^ >$@.new && mv $@.new $@

$(BUILD)/obj/%/ext2.o: BASE_FLAGS += $(if $(EXT2),,-DWD_NO_EXT2)

$(BUILD)/libwd.a: $(call objects,$(ARCHIVE_SRC))
	$(RM) $@
	$(AR) qcs $@ $^

$(BUILD)/wdtool: $(call objects,$(WDTOOL_SRC)) $(BUILD)/libwd.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARY_LIBS)

$(BUILD)/wdsim: $(call objects,$(WDSIM_SRC)) $(BUILD)/libwd.a
	$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LIBRARY_LIBS)

module:
	@test -d $(KDIR) || { echo "No kernel headers in $(KDIR):" \
		"install them, or name them with KDIR=." >&2; exit 1; }
	$(MAKE) -C $(KDIR) M=$(CURDIR) modules

clean:
	$(RM) -r $(BUILD) Module.symvers modules.order
	find . -name .git -prune -o \( -name '*.o' -o -name '*.ko' -o \
		-name '*.mod' -o -name '*.mod.c' -o -name '.*.cmd' \) \
		-exec $(RM) {} +

include $(wildcard tests/*.mk tools/*/*.mk)
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
