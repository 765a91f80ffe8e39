# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# Debian's QEMU with the card's glue, and with few other devices.

inputs=(tools/sim/qemu/{wd1003.c,clock.c,clock.h} tools/sim/sim.h)

# edit FILE SED-ARGUMENT...: fail if QEMU's source has moved on.
edit() {
	sed -i.orig "${@:2}" "$1"
	if cmp -s "$1" "$1.orig"; then
		die "cannot patch $1"
	fi
}

add_card() {
	mkdir -p include/sim/qemu
	cp "$top/tools/sim/sim.h" include/sim
	cp "$top/tools/sim/qemu/clock.h" include/sim/qemu
	cp "$top/tools/sim/qemu/wd1003.c" hw/misc
	cp "$top/tools/sim/qemu/clock.c" softmmu/wd1003-clock.c
	echo "softmmu_ss.add(files('wd1003.c'))" >>hw/misc/meson.build
	echo "specific_ss.add(when: 'CONFIG_SOFTMMU',
		if_true: files('wd1003-clock.c'))" >>softmmu/meson.build
	edit accel/tcg/tcg-accel-ops-rr.c \
		-e '/#include "qemu\/osdep.h"/a #include "sim/qemu/clock.h"' \
		-e '/if (icount_enabled() && all_cpu_threads_idle())/i \
		if (clock_skip_idle()) continue;'
}

# A shared folder then answers within the guest's own port access. With a
# worker thread, the idle guest's clock would jump while the host works.
serve_files_at_once() {
	edit hw/9pfs/coth.h '/^void co_run_in_worker_bh/i \
#undef v9fs_co_run_in_worker \
#define v9fs_co_run_in_worker(block) do { block; } while (0)'
}

# Linux resets a virtio device on resume, and its 9p driver never sets the
# queues up again. Keep them, or a test of suspend would lose its root.
survive_suspend() {
	edit hw/virtio/virtio-pci.c \
		'/if (vdev->status == 0) {/{n;/virtio_pci_reset/d}'
}

build() {
	debian_source qemu
	cd qemu || return
	add_card
	serve_files_at_once
	survive_suspend
	printf 'CONFIG_%s=y\n' I440FX ISA_DEBUG VGA_ISA VIRTIO_PCI VIRTIO_9P \
		USB_UHCI USB_STORAGE_CLASSIC >configs/devices/x86_64-softmmu/rig.mak
	./configure --target-list=x86_64-softmmu \
		--without-default-features --without-default-devices \
		--with-devices-x86_64=rig --enable-tcg --enable-virtfs \
		--enable-attr --enable-cap-ng --disable-docs --disable-tools \
		--disable-install-blobs --disable-debug-info --disable-werror \
		--disable-qom-cast-debug --enable-fdt=system --disable-pie \
		--extra-ldflags=-no-pie --with-git-submodules=ignore
	ninja -C build -j"$(nproc)" qemu-system-x86_64
	install -s build/qemu-system-x86_64 "$out/qemu"
}
