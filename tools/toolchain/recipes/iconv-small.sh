# shellcheck shell=bash disable=SC2034,SC2154
# iconv.o: musl's, without the Chinese, Japanese and Korean tables. wdtool asks
# for none of them, and they would take a twelfth of the boot floppy.

needs=(musl)

build() {
	local table

	debian_source musl
	cd musl || return
	for table in big5 gb18030 hkscs jis0208 ksc revjis; do
		[[ -s src/locale/$table.h ]] || die "musl has no $table.h"
		echo 0 >"src/locale/$table.h"
	done
	# Unless the compiler takes them for constant, their zeros take no memory.
	sed -i '/^static const .*\]\[.* = {$/s/const/volatile/' src/locale/iconv.c
	./configure --target=i386 --disable-shared CC="$(path musl)/bin/cc"
	make obj/src/locale/iconv.o
	cp obj/src/locale/iconv.o "$out"
}
