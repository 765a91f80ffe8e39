# shellcheck shell=bash disable=SC2034,SC2154
# The boot loader, with one fix and without what the boot disks never use:
# syslinux (the installer), isolinux.bin, isohdpfx.bin and ldlinux.c32.

# edit FILE SED-SCRIPT: fail if it changes nothing.
edit() {
	sed -i.before "$2" "$1"
	! cmp -s "$1" "$1.before" || die "SYSLINUX's $1 has changed"
}

# The last resort for the size of memory is INT 15h, function 88h. It answers in
# AX, and SYSLINUX reads CX. A BIOS gets here if it has no function E820h, and
# either no E801h or one that fills only AX and BX.
read_memory_size_from_ax() {
	edit core/bios.c '/= 0x8800;/,/^}/s/oreg\.ecx\.w\[0\] << 10/oreg.eax.w[0] << 10/'
}

# The floppy needs the room.
leave_out_unused() {
	edit core/ldlinux.asm '/\(ext2\|ntfs\|xfs\|btrfs\|ufs\)_fs_ops/d'
	edit com32/elflink/ldlinux/Makefile 's/--whole-archive //'
	edit com32/lib/Makefile 's/^\(all: makeoutputdirs\) libcom32.c32/\1/'
	edit com32/Makefile 's/^\(all .*:\) subdirs$/\1 lib elflink\/ldlinux/'
	edit Makefile 's/^libinstaller: core$/& mbr/; s/^core: com32$/& codepage lzo/'
	edit core/Makefile 's/^all: makeoutputdirs .(BTARGET)/all: makeoutputdirs ldlinux.bss ldlinux.sys isolinux.bin/
		/^AUXLIBS/,/[^\\]$/c AUXLIBS = libisolinux.a libldlinux.a'
}

build() {
	debian_source syslinux
	cd syslinux || return
	read_memory_size_from_ax
	leave_out_unused
	# Debian's own rules give a date too: the source has no history to ask.
	make bios DATE=wd1003 HEXDATE=0x1003 PYTHON=python3 \
		BSUBDIRS='codepage com32 lzo core mbr' ISUBDIRS='libinstaller mtools'
	cp bios/{mtools/syslinux,core/isolinux.bin,mbr/isohdpfx.bin} \
		bios/com32/elflink/ldlinux/ldlinux.c32 "$out"
}
