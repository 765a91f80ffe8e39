# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# For recipes: make one of Debian's amd64 kernels a guest, without installing it.

root_modules=(virtio_pci 9pnet_virtio 9p)
guest_modules=(
	vfat msdos nls_{cp437,cp850,ascii,utf8,iso8859-1} ext4 crc32c_generic
	minix floppy loop nvram ata_piix
)

# unpack_headers PACKAGE
unpack_headers() {
	local common kbuild

	common=$(debian_dependency "$1" 'linux-headers-.*-common')
	kbuild=$(debian_dependency "$1" 'linux-kbuild-.*')
	debian_unpack "$out/headers" "$1" "$common" "$kbuild"
	ln -s "headers/usr/src/$1" "$out/build"
	sed -i "s| /usr/src/| $out/headers/usr/src/|" "$out/build/Makefile"
}

# header_field FILE OFFSET BYTES: a number from the x86 boot protocol's header.
header_field() {
	od -An -j "$2" -N "$3" -t "u$3" "$1"
}

# The guest would take seconds to decompress itself. The payload is xz or zstd,
# either of which zstd reads, and then four bytes of length.
unpack_vmlinux() {
	local setup_sectors offset length

	setup_sectors=$(header_field "$1" $((0x1f1)) 1)
	offset=$(header_field "$1" $((0x248)) 4)
	length=$(header_field "$1" $((0x24c)) 4)
	dd if="$1" iflag=skip_bytes,count_bytes bs=1M count=$((length - 4)) \
		skip=$(((setup_sectors + 1) * 512 + offset)) | zstd -d >"$out/kernel"
}

# copy_modules RELEASE DIR MODULE...: print each file's name, in loading order.
# The copies lose their signatures and type information, both slow to check.
copy_modules() {
	local file name

	mkdir -p "$2"
	modprobe -C /dev/null -d image -S "$1" -a --show-depends "${@:3}" |
		awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
		while read -r file; do
			name=$(basename "$file" .xz)
			xz -dcf "$file" >"$2/$name"
			objcopy --remove-section .BTF "$2/$name"
			echo "$name"
		done
}

# Debian's kernels need modules to mount the rig's root.
make_initrd() {
	mkdir -p initrd/{dev,root}
	cp "$(path busybox-debian)/root/bin/busybox" initrd
	{
		echo '#!/busybox sh'
		copy_modules "$1" initrd "${root_modules[@]}" |
			sed 's|^|/busybox insmod /|'
		# shellcheck disable=SC2016
		echo '/busybox mount -t 9p -o "$rig_root" root /root'
		echo 'exec /busybox switch_root /root /init'
	} >initrd/init
	chmod +x initrd/init
	(cd initrd && find . | cpio -o -H newc -R 0:0) >"$out/initrd"
}

# unpack_stock_kernel METAPACKAGE
unpack_stock_kernel() {
	local headers release

	headers=$(debian_dependency "$1" 'linux-headers-6.*-amd64')
	release=${headers#linux-headers-}
	unpack_headers "$headers"
	debian_unpack image "linux-image-$release"
	[[ -d image/lib ]] || ln -s usr/lib image/lib
	depmod -b image "$release"
	unpack_vmlinux "image/boot/vmlinuz-$release"
	make_initrd "$release"
	copy_modules "$release" "$out/modules" "${guest_modules[@]}"
	cp "image/lib/modules/$release"/modules.{builtin,builtin.modinfo,order} \
		"$out/modules"
	echo "$release" >"$out/release"
}
