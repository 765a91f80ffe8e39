# SPDX-License-Identifier: GPL-2.0-only
# wdagent, for the 8086. See docs/reference/agent.md.

AGENT_SRC := $(wildcard tools/agent/*.c)
AGENT_FILES := $(BUILD)/wdagent.com \
	$(foreach size,360 720 1200 1440,$(BUILD)/wdagent-$(size).img)

.PHONY: agent agent-files
agent:
	@tools/toolchain/setup @agent
	+@$(MAKE) --no-print-directory -s agent-files
	@ls $(AGENT_FILES)
agent-files: $(AGENT_FILES)

$(BUILD)/agent/%.o: tools/agent/%.c $(wildcard tools/agent/*.h)
	@mkdir -p $(@D)
	bcc -ansi -0 -O -c -o $@ $<

$(BUILD)/agent/machine.o: tools/agent/machine.s
	@mkdir -p $(@D)
	as86 -0 -u -o $@ $<

# The entry point must come first.
$(BUILD)/wdagent.com: $(BUILD)/agent/machine.o \
		$(AGENT_SRC:tools/%.c=$(BUILD)/%.o)
	ld86 -0 -d -T0x100 -o $@ $^ -L/usr/lib/bcc/ -lc
	chmod a-x $@

$(BUILD)/agent/boot.bin: tools/agent/boot.s $(BUILD)/wdagent.com
	echo "AGENT_SECTORS = ($$(wc -c <$(BUILD)/wdagent.com)+511)/512" | \
		cat - $< >$@.s
	as86 -0 -b $@.raw $@.s
	tail -c 512 $@.raw >$@

$(BUILD)/wdagent-%.img: $(BUILD)/agent/boot.bin $(BUILD)/wdagent.com
	$(RM) $@.new
	mformat -C -f $* -B $< -N 0 -i $@.new ::
	mcopy -i $@.new $(BUILD)/wdagent.com ::WDAGENT.COM
	mv $@.new $@
