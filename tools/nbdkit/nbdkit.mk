# SPDX-License-Identifier: GPL-2.0-only
# The nbdkit plugin. See docs/reference/nbdkit.md.

PLUGIN := $(BUILD)/nbdkit-wd1003-plugin.so

.PHONY: plugin
plugin:
	@tools/toolchain/setup @plugin
	+@$(MAKE) --no-print-directory $(PLUGIN)

# The library's names stay inside, where they cannot meet nbdkit's.
$(PLUGIN): $(call objects,$(wildcard tools/nbdkit/*.c)) $(BUILD)/libwd.a
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -Wl,--exclude-libs,ALL,-Bsymbolic \
		-o $@ $^ $(LIBRARY_LIBS)
