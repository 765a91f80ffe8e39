#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Scan and defects with every card, with format, and with outside programs.

load ../support/common

PATH=$PATH:/usr/sbin:/sbin

@test "scan: every card gives the same grades" {
	printf '%s\n' 'burst 1 0 2 100 4' 'burst 3 2 4 100 60' 'noid 4 3 5' \
		'nodam 5 0 6' 'marked 6 1 7' >faults
	for card in wd1002:17 wd1003:17 wd1006:17 wd1006-rll:26; do
		geometry=20,4,${card#*:}
		wdsim create d.sim --geometry "$geometry" --card "${card%:*}" \
			--faults faults
		run -3 --separate-stderr wdtool scan sim:d.sim --geometry "$geometry" --json
		[ "$(jq -r '.defects[] | "\(.sector):\(.state)"' <<<"$output" | xargs)" = \
			'2:corrected 4:bad 5:bad 6:bad 7:marked' ]
		no_violations d.sim
	done
}

@test "scan: the SVG is well-formed whatever the device is called" {
	name=$'<a b="&\e\xff\xef\xbf\xbe]]>.sim'
	wdsim create "$name" --geometry 9,2,17
	wdtool scan "sim:$name" --geometry 9,2,17 --svg map.svg
	[ "$(xmllint --xpath 'string(/*/*[2])' map.svg)" = 'sim:<a b="&\x1b\xff?]]>.sim' ]
	no_violations "$name"
}

# The model lays its tracks out by itself, and shares nothing with the tool.
@test "defects: the slots of a label are where the model has its flaws" {
	for ((i = 0; i < 60; i++)); do
		echo "$i 0 $((60 + i * 163))"
	done >rows
	sed 's/.*/flaw & 16/' rows >faults
	sed '1i CYL HD BFI' rows >label.txt
	wdtool defects --from label.txt --geometry 60,1,17 --json >label.json
	for card in wd1002 wd1003 wd1006; do
		wdsim create d.sim --geometry 60,1,17 --card $card --interleave 1 \
			--faults faults
		run -3 --separate-stderr wdtool scan sim:d.sim --geometry 60,1,17 \
			--policy gentle --json
		jq -e --slurpfile typed label.json '.defects | length > 45 and all(
			(.sector - 1) as $slot |
			$typed[0].defects[.cylinder].slots | any(. == $slot))' <<<"$output"
		no_violations d.sim
	done
}

@test "defects: what format marked from a label reaches mke2fs" {
	printf '%s\n' 'HD CYL' '2 30' '3 59' >label.txt
	wdsim create d.sim --geometry 60,4,17 --blank
	run wdtool format sim:d.sim --geometry 60,4,17 --defects label.txt --yes
	wdtool defects sim:d.sim --geometry 60,4,17 --export ext2 --start 17 >blocks
	[ "$(xargs <blocks)" = "$(echo {1028..1036} {2023..2030})" ]
	mke2fs -q -b 1024 -l blocks part.img 2031
	diff blocks <(dumpe2fs -b part.img)
	no_violations d.sim
}

@test "defects: a real DOS disk, with no geometry given" {
	need_shared data/disks/pcdos330-615x4x17.img.gz
	zcat "$SHARED/data/disks/pcdos330-615x4x17.img.gz" >disk.img
	echo 'marked 300 1 2' >faults
	wdsim create d.sim --drive ST-225 --image disk.img --faults faults
	run -0 --separate-stderr wdtool defects sim:d.sim
	[[ $output == *'FAT bad clusters: 0 sectors'* ]]
	run -0 --separate-stderr wdtool defects sim:d.sim --export fat --partition 1
	[ "$output" = $((((300 * 4 + 1) * 17 + 1 - 17) / 2)) ]
	no_violations d.sim
}
