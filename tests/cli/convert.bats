# SPDX-License-Identifier: GPL-2.0-only
# wdtool convert: the formats, where the geometry comes from, and refusals.

load ../support/common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	random_image disk.img $((5 * 6 * 17))
}

# refused WORDS ARGUMENT...: and no file changes.
refused() {
	local before

	before=$(cksum -- * 2>&1 || true)
	run -2 wdtool convert "${@:2}"
	[[ $output == *"$1"* ]]
	[ "$(cksum -- * 2>&1)" = "$before" ]
}

# poke FILE OFFSET BYTES
poke() {
	printf %b "$3" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

@test "raw to VHD to HDI to raw keeps the data and the geometry" {
	wdtool convert disk.img a.VHD --geometry 5,6,17
	wdtool convert a.VHD b.hdi
	run -0 wdtool convert b.hdi c.img
	cmp disk.img c.img
	[[ $output == *'hdd_01_parameters = 17, 6, 5, 0, mfm'* ]]
	[[ $output == *'cyls=5,heads=6,secs=17'* ]]
	[[ $output == *'-chs 5,6,17'* ]]
}

@test "the headers hold the true geometry where the formats say" {
	wdtool convert disk.img a.vhd --geometry 5,6,17
	wdtool convert disk.img a.hdi --geometry 5,6,17
	[ "$(tail -c 512 a.vhd | od -An -j56 -N8 -tu1 | xargs)" = '0 5 6 17 0 0 0 2' ]
	head -c -512 a.vhd | cmp - disk.img
	[ "$(od -An -N32 -tu4 a.hdi | xargs)" = '0 0 4096 261120 512 17 6 5' ]
	tail -c +4097 a.hdi | cmp - disk.img
}

@test "--format serves any name, and the contents tell the format" {
	local format

	for format in vhd HDI; do
		wdtool convert disk.img odd --format $format --geometry 5,6,17 --force
		wdtool convert odd back.img --force
		cmp disk.img back.img
	done
	refused 'must be raw, vhd or hdi' disk.img x --format qcow
	refused 'contradicts the name' disk.img x.vhd --format hdi
	refused 'the formats are raw, VHD and HDI' disk.img x.qcow2
}

@test "the geometry comes from the report's top level, wherever it stands" {
	jq -n '{ "a \"geometry\"": "geometry",
		list: [range(2000) | { geometry: { cylinders: 30, heads: 1, sectors: 17 } }],
		geometry: { sectors: 17, heads: 6, cylinders: 5 } }' >disk.img.report.json
	run -0 wdtool convert disk.img a.vhd
	[[ $output == *'geometry 5,6,17'* ]]
}

@test "a report that does not fit is named and ignored" {
	echo '{"geometry": {"cylinders": 615, "heads": 4, "sectors": 17}}' >disk.img.report.json
	refused 'ignoring disk.img.report.json: 615,4,17' disk.img a.vhd
	echo '{"geometry": {"cyl' >disk.img.report.json
	refused 'it gives no geometry' disk.img a.vhd
	wdtool convert disk.img a.vhd --geometry 5,6,17
}

@test "a geometry must be known and fit; a given one mends a header" {
	refused 'nothing tells the geometry' disk.img a.vhd
	refused 'holds 510 sectors, but the geometry 615,4,17 has 41820' \
		disk.img a.vhd --drive st-225
	wdtool convert disk.img a.vhd --geometry 6,5,17
	run -0 wdtool convert a.vhd b.vhd --geometry 5,6,17
	[[ $output == *'recorded as 6,5,17; using 5,6,17'* ]]
}

@test "nothing is overwritten unasked, and the input never" {
	echo precious >a.img
	refused 'a.img exists' disk.img a.img
	ln -s disk.img link.img
	refused 'the same file' disk.img link.img --force
	mkdir folder
	refused 'not a regular file' disk.img folder --force
}

@test "--force replaces the target of a link and keeps its mode" {
	install -m 600 /dev/null a.img
	ln -s a.img link.img
	wdtool convert disk.img link.img --force
	cmp disk.img a.img
	[ "$(stat -c %a a.img)" = 600 ]
}

@test "a write that fails leaves the old file and no draft" {
	echo precious >a.img
	run -1 bash -c "trap '' XFSZ; ulimit -f 100; wdtool convert disk.img a.img --force"
	[[ $output == *'cannot write a.img: File too large'* ]]
	[ "$(echo a.img*) $(cat a.img)" = 'a.img precious' ]
}

@test "damaged and foreign images are refused with the cause" {
	wdtool convert disk.img a.vhd --geometry 5,6,17
	wdtool convert disk.img a.hdi --geometry 5,6,17
	head -c -512 a.vhd >cut.vhd
	refused 'no footer' cut.vhd x.img
	tail -c +513 a.vhd >cut.vhd
	refused 'should hold 261120 bytes of data, but holds 260608' cut.vhd x.img
	poke a.vhd $((261120 + 58)) '\x04'
	refused 'checksum is wrong' a.vhd x.img
	head -c -512 a.hdi >cut.hdi
	refused 'should hold 261120 bytes' cut.hdi x.img
	poke a.hdi 17 '\x01'
	refused 'sectors have 256 bytes' a.hdi x.img
	head -c 1000 disk.img >cut.img
	refused 'whole sectors' cut.img x.img
	gzip -k disk.img
	refused 'gzip file' disk.img.gz x.img
	: >empty.img
	refused 'even one sector' empty.img x.img
	refused 'cannot open absent.img' absent.img x.img
}

@test "an oversized image or a pipe is refused at once" {
	truncate -s 1T huge.img
	run -2 wdtool convert huge.img x.img
	[[ $output == *'larger than the largest drive'* ]]
	mkfifo pipe
	run -2 timeout 20 wdtool convert pipe x.img
}

@test "86Box gets its card, a disk that it does not cut short, and a copy" {
	wdtool convert disk.img "it's.vhd" --geometry 5,6,17 >out
	grep -A1 -F '[Storage controllers]' out | grep -x '  hdc_1 = st506_at'
	eval "$(grep '^  cp ' out)"
	copy=$(sed -n 's/^  hdd_01_fn = //p' out)
	[[ $copy == /*.vhd && ! $copy -ef "it's.vhd" ]]
	cmp "it's.vhd" "$copy"

	random_image tall.img $((2 * 16 * 17))
	run -0 wdtool convert tall.img tall.hdi --geometry 2,16,17
	[[ $output == *'hdc_1 = ide_isa'*'= 17, 16, 2, 0, ide'* ]]
}

@test "any file name survives the shell in the printed commands" {
	local name="-it's, \$(touch x) a:b.img"

	wdtool convert --geometry 5,6,17 -- disk.img "$name" >out
	eval "set -- $(grep chdman out)"
	[ "$4" = "./$name" ]
	eval "set -- $(grep qemu-system out)"
	[ "$3" = "if=none,id=hd,format=raw,file=./${name/,/,,}" ]
	[ ! -e x ]
}

@test "a bare image's geometry is its partitions', and a header is held to it" {
	mformat -C -i volume -T $((5 * 6 * 17 - 17)) -h 6 -s 17 -H 17 ::
	dd if=volume of=disk.img bs=512 seek=17 status=none
	dd if=/dev/zero of=disk.img bs=512 count=1 conv=notrunc status=none
	poke disk.img 446 '\x80\x01\x01\0\x01\x05\x11\x04\x11\0\0\0\xed\x01\0\0'
	poke disk.img 510 '\x55\xaa'
	run -0 wdtool convert disk.img a.vhd
	[[ $output == *'geometry 5,6,17'* ]]
	wdtool convert disk.img wrong.vhd --geometry 6,5,17
	run -0 wdtool convert wrong.vhd b.hdi
	[[ $output == *warning*'6 heads'* ]]
}
