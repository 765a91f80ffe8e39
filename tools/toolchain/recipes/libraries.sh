# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154
# The libraries that wdtool uses, for the 486, and bin/pkg-config to find them.

needs=(musl)

configure() {
	./configure --host=i486-linux-musl --prefix="$out" --disable-shared \
		--enable-static "$@"
}

build_blkid() {
	configure --disable-all-programs --enable-libblkid --disable-nls \
		--without-python --without-systemd --without-udev \
		--without-econf --disable-asciidoc
	make libblkid.la libblkid/blkid.pc
	install -Dt "$out/lib" .libs/libblkid.a
	install -Dt "$out/lib/pkgconfig" libblkid/blkid.pc
	install -Dt "$out/include/blkid" libblkid/src/blkid.h
}

# Its source comes without a configure script, and needs little from one.
build_kmod() {
	$CC -Os -w -c -I. -D_GNU_SOURCE -DSYSCONFDIR='"/etc"' -DANOTHER_BRICK_IN_THE \
		-DHAVE_{SECURE_GETENV,STRUCT_STAT_ST_MTIM,LINUX_MODULE_H} \
		-DHAVE_{DECL_STRNDUPA,DECL_BE32TOH,STATIC_ASSERT,NORETURN} \
		-DHAVE___BUILTIN_{CLZ,TYPES_COMPATIBLE_P,UADDL_OVERFLOW,UADDLL_OVERFLOW} \
		libkmod/*.c shared/*.c
	ar rcs "$out/lib/libkmod.a" ./*.o
	install -t "$out/include" libkmod/libkmod.h
	printf '%s\n' 'Name: libkmod' 'Description: libkmod' 'Version: 0' \
		"Cflags: -I$out/include" "Libs: -L$out/lib -lkmod" \
		>"$out/lib/pkgconfig/libkmod.pc"
}

build_json() {
	cmake -B out -DCMAKE_INSTALL_PREFIX="$out" -DCMAKE_INSTALL_LIBDIR=lib \
		-DCMAKE_BUILD_TYPE=MinSizeRel -DBUILD_{SHARED_LIBS,TESTING}=OFF \
		-DDISABLE_{WERROR,EXTRA_LIBS,STATIC_FPIC}=ON
	make -C out install
}

build_md() {
	configure
	make -C src install
	make -C include install
}

build_zlib() {
	./configure --static --prefix="$out"
	make libz.a
	make install
}

# library PACKAGE FUNCTION
library() (
	debian_source "$1"
	cd "$1" || return
	"$2"
)

build() {
	CC=$(path musl)/bin/cc
	export CC CFLAGS=-Os
	library util-linux build_blkid
	library kmod build_kmod
	library json-c build_json
	library libmd build_md
	library zlib build_zlib

	mkdir -p "$out/bin"
	cat >"$out/bin/pkg-config" <<-END
	#!/bin/sh
	PKG_CONFIG_PATH= PKG_CONFIG_LIBDIR='$out/lib/pkgconfig' \\
	exec pkg-config --static "\$@"
	END
	chmod +x "$out/bin/pkg-config"
}
