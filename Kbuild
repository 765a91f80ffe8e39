# SPDX-License-Identifier: GPL-2.0-only

# Outside a kernel tree there is no Kconfig entry to choose.
ifneq ($(KBUILD_EXTMOD),)
CONFIG_BLK_DEV_WD1003 := m
endif

obj-$(CONFIG_BLK_DEV_WD1003) += wd1003.o

wd1003-y := $(addprefix driver/, \
	main.o params.o host.o disk.o queue.o batch.o ioctl.o sysfs.o)
wd1003-y += $(addprefix driver/core/, \
	card.o op.o track.o format.o recover.o platter.o heads.o taskfile.o \
	learn.o recovery/ecc.o recovery/vote.o plan.o feedback.o pace.o layout.o)

# Told to save space, GCC copies a track on x86 a byte at a time.
CFLAGS_driver/batch.o := $(call cc-option,-mstringop-strategy=libcall)
