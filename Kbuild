# SPDX-License-Identifier: GPL-2.0-only

# Outside a kernel tree there is no Kconfig entry to choose.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_BLK_DEV_WD1003 := m
endif

obj-$(CONFIG_BLK_DEV_WD1003) += wd1003.o

wd1003-y := $(addprefix driver/, \
	main.o params.o host.o disk.o queue.o batch.o run.o info.o ioctl.o \
	sysfs.o)
wd1003-y += $(addprefix driver/core/, \
	execute.o events.o op.o heads.o transfer.o format_track.o learn.o \
	readahead.o card/taskfile.o card/status.o \
	recovery/ladder.o recovery/reread.o recovery/vote.o recovery/ecc.o \
	order/plan.o order/feedback.o order/pace.o order/rotation.o)

# Told to save space, GCC copies a track on x86 a byte at a time.
CFLAGS_driver/batch.o := $(call cc-option,-mstringop-strategy=libcall)
