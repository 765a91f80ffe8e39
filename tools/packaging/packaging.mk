# SPDX-License-Identifier: GPL-2.0-only
# Installing, and the Debian packages. See docs/reference/install.md.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/wdtool
AGENTDIR ?= $(PREFIX)/share/wdagent
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
UDEVDIR ?= $(PREFIX)/lib/udev/rules.d
# nbdkit finds a plugin by its short name only there.
PLUGINDIR ?= $(or $(shell $(PKG_CONFIG) --variable=plugindir nbdkit 2>/dev/null),$(PREFIX)/lib/nbdkit/plugins)
# DKMS looks in /usr/src alone, so a system-wide install must go there.
DKMSDIR ?= $(if $(filter /usr/local /usr/local/,$(PREFIX)),/usr,$(PREFIX))/src

PACKAGING := tools/packaging
MODULE_DIR = $(DKMSDIR)/wd1003-$(VERSION)
MODULE_FILES = dkms.conf Kbuild \
	$(shell find driver -name '*.[ch]' ! -name '*.mod.c' | sort)

# Every file of an install but the module's: $(1) is called with its mode, its
# source, its folder and any new name. One list, so uninstall cannot miss any.
define each_installed_file
$(call $(1),755,$(BUILD)/wdtool,$(BINDIR))
$(call $(1),755,$(BUILD)/wdsim,$(BINDIR))
$(call $(1),644,docs/man/wdsim.1,$(MANDIR)/man1)
$(call $(1),644,docs/man/wd1003.4,$(MANDIR)/man4)
$(call $(1),644,$(BUILD)/wdtool.8,$(MANDIR)/man8)
$(call $(1),644,$(PACKAGING)/completion.bash,$(COMPLETIONDIR),wdtool)
$(call $(1),644,$(PACKAGING)/61-wd1003.rules,$(UDEVDIR))
$(call $(1),644,$(PACKAGING)/wd1003.conf,$(DOCDIR)/examples)
endef
define each_plugin_file
$(call $(1),644,$(PLUGIN),$(PLUGINDIR))
$(call $(1),644,docs/man/nbdkit-wd1003-plugin.1,$(MANDIR)/man1)
endef
install_file = install -D -m $(1) $(2) "$(DESTDIR)$(3)/$(or $(4),$(notdir $(2)))"
remove_file = $(RM) "$(DESTDIR)$(3)/$(or $(4),$(notdir $(2)))"

.PHONY: install install-plugin install-agent uninstall deb

$(BUILD)/wdtool.8: docs/man/wdtool.8.in $(PACKAGING)/make-man $(BUILD)/wdtool
	$(PACKAGING)/make-man $(BUILD)/wdtool $< >$@.new
	mv $@.new $@

install: tools $(BUILD)/wdtool.8
	$(call each_installed_file,install_file)
	$(RM) -r "$(DESTDIR)$(MODULE_DIR)"
	@for file in $(MODULE_FILES); do \
		install -D -m 644 $$file "$(DESTDIR)$(MODULE_DIR)/$$file" || exit; \
	done
	@echo "Installed. To build the module for this and later kernels, run:"
	@echo "  dkms install $(if $(filter-out /usr/src,$(DKMSDIR)),'$(MODULE_DIR)',wd1003/$(VERSION))"

install-plugin: $(PLUGIN)
	$(call each_plugin_file,install_file)

install-agent: agent-files
	install -D -m 644 -t "$(DESTDIR)$(AGENTDIR)" $(AGENT_FILES)

# DKMS would fail at each kernel upgrade if it lost sources that it still lists.
uninstall:
	@if [ "$(DESTDIR)$(DKMSDIR)" = /usr/src ] && \
	    dkms status wd1003/$(VERSION) 2>/dev/null | grep -q .; then \
		dkms remove wd1003/$(VERSION) --all; \
	fi
	$(call each_installed_file,remove_file)
	$(call each_plugin_file,remove_file)
	$(RM) $(AGENT_FILES:$(BUILD)/%="$(DESTDIR)$(AGENTDIR)/%")
	$(RM) -r "$(DESTDIR)$(MODULE_DIR)"
	@rmdir "$(DESTDIR)$(DOCDIR)/examples" "$(DESTDIR)$(DOCDIR)" \
		"$(DESTDIR)$(AGENTDIR)" 2>/dev/null || true

deb:
	@tools/toolchain/setup @deb
	@$(PACKAGING)/make-deb $(VERSION) $(BUILD)
