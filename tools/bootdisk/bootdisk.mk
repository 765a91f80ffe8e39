# SPDX-License-Identifier: GPL-2.0-only
# The boot disks. See docs/reference/bootdisk.md.

.PHONY: bootdisk
bootdisk:
	@tools/toolchain/setup @bootdisk
	@tools/bootdisk/build floppy cd

# Of two definitions of a name, the linker keeps the first.
$(BUILD)/wdtool-floppy: $(call objects,tools/bootdisk/left_out.c $(WDTOOL_SRC)) \
		$(BUILD)/libwd.a
	$(CC) $(CFLAGS) $(LDFLAGS) -Wl,--allow-multiple-definition -o $@ $^ \
		$(LIBRARY_LIBS)
