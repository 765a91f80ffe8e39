# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# bin/cc: the host's gcc, made to build small static programs for a 486.

inputs=(tools/toolchain/i486/libgcc.c)

target=(
	-m32 -march=i486 -Os -fno-pie -fcf-protection=none -fno-stack-protector
	-fno-asynchronous-unwind-tables -ffunction-sections -fdata-sections
)

install_compiler() {
	mkdir -p "$out/bin"
	cat >"$out/lib/specs" <<-END
	*startfile:
	$out/lib/crt1.o $out/lib/crti.o

	*endfile:
	$out/lib/crtn.o

	*link_gcc_c_sequence:
	--start-group -lc $out/lib/libgcc486.a --end-group

	*link_libgcc:
	-L$out/lib

	*link:
	-m elf_i386 -static -nostdlib %{!r:--gc-sections} -z noseparate-code
	END
	cat >"$out/bin/cc" <<-END
	#!/bin/sh
	exec gcc ${target[*]} -static -no-pie -specs='$out/lib/specs' \\
	-nostdinc -isystem '$out/include' \\
	-isystem '$(gcc -print-file-name=include)' "\$@"
	END
	chmod +x "$out/bin/cc"
}

build() {
	debian_source musl
	cd musl || return
	./configure --target=i386 --prefix="$out" --disable-shared \
		--disable-wrapper CC="gcc ${target[*]}" AR=ar RANLIB=ranlib
	make -s install

	# The kernel's x86 headers serve both word sizes.
	cp -rL /usr/include/{linux,asm-generic,x86_64-linux-gnu/asm} "$out/include"
	install_compiler
	"$out/bin/cc" -O2 -c "$top/${inputs[0]}"
	ar rcs "$out/lib/libgcc486.a" libgcc.o
}
