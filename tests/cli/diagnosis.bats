# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue: what it says is wrong with a drive, and nothing besides.
# shellcheck disable=SC2154 # run sets $output and $stderr

load ../support/common
load ../support/rescue

# diagnosed STATUS KINDS TEXT [OPTION...]: a new rescue finds just those kinds.
diagnosed() {
	rm -f d.img* d.map
	run "-$1" --separate-stderr wdtool rescue sim:d.sim d.img d.map \
		--geometry "$(<geometry.txt)" "${@:4}"
	[ "$(jq -r '[.diagnosis[].kind] | join(" ")' d.img.report.json)" = "$2" ]
	[[ ${output#*"What seems wrong"} == *"$3"* ]]
	no_violations d.sim
}

@test "a sound drive has no finding, and is said to be free" {
	damaged_drive 12,2,17 <<<"marked 3 1 4"
	diagnosed 3 "" ""
	[[ $output != *"seems wrong"* && $stderr == *"switched off"* ]]
}

@test "a dead head, a scratch, a band and a missing sector number are named" {
	damaged_drive 12,3,17 <<<"deadhead 1"
	diagnosed 3 dead-head "under head 1."

	printf 'burst %s 1 4 99 60\n' {2..5} | cat - <(printf 'nodam %s 1 5\n' {6..9}) |
		damaged_drive 12,3,17
	diagnosed 3 scratch "cylinders 2-9 under head 1."

	printf 'nodam %s\n' {4..7}\ {0,2}\ {1..17} | damaged_drive 12,3,17
	diagnosed 3 "band zones-left" "cylinders 4-7 is lost under heads 0,2."

	printf 'noid %s 17\n' {0..11}\ {0..2} | damaged_drive 12,3,17
	diagnosed 3 missing-sector "lacks sector 17."
}

@test "a head that raises write fault is left, and the others are read" {
	local latch

	for latch in passing latched; do
		damaged_drive 12,2,17 --set missing-head=fault \
			--set "write-fault=$latch" </dev/null
		echo 12,4,17 >geometry.txt
		diagnosed 3 write-fault "with heads 2-3."
		report '.state == "finished" and .counts.saved == 12 * 34'
		[[ $output$stderr != *cables* ]]
	done
}

@test "trouble with the arm is told apart, and the heads are followed" {
	damaged_drive 12,2,17 <<<"notrack0"
	diagnosed 0 no-track-0 "track 0"
	damaged_drive 12,2,17 <<<"misseek at 4"
	diagnosed 0 lost-position "lost their position"
	damaged_drive 12,2,17 <<<"misseek"
	diagnosed 3 lost-position "step rate" --retries 0
	damaged_drive 12,2,17 <<<"offset -1"
	diagnosed 0 off-cylinder "off their position"
	cmp d.img truth.raw
	damaged_drive 12,2,17 <<<"offset 1"
	diagnosed 3 "off-cylinder band lost-table" "Most of cylinder 0 is lost"
	report '.counts.saved == 11 * 34'
	damaged_drive 12,2,17 <<<"offset -1 head 1"
	diagnosed 0 off-cylinder "off their position"
	cmp d.img truth.raw
}

@test "a foreign format is named, with or without IDs" {
	damaged_drive 6,2,17 --formatted-by other </dev/null
	diagnosed 1 foreign-format "sector size"
	printf 'nodam %s\n' {0..5}\ {0,1}\ {1..17} | damaged_drive 6,2,17
	diagnosed 3 foreign-format "The IDs read" --retries 0
}

@test "rare IDs, weak bits and scattered damage are told apart" {
	printf 'noid %s\n' "1 0 3" "3 1 7 0.97" "5 0 9 0.97" | damaged_drive 6,2,17
	diagnosed 3 rare-ids "Another run"
	damaged_drive 6,2,17 <<<"weak 2 1 4 200 0.5"
	diagnosed 3 weak-bits "colder"
	damaged_drive 6,2,17 <<<"noid 2 1 4"
	diagnosed 3 scattered "1 sector failed"
}

@test "no file is said to be whole unless that can be told" {
	dos_disk 20,4,17
	damaged_drive 20,4,17 <<<"noid 12 1 4"
	diagnosed 3 scattered ""
	[[ $output == *"No file has a missing sector"* ]]

	damaged_drive 20,4,17 <<<"noid 0 0 1"
	diagnosed 3 lost-table "partition table"

	# A second partition, of a kind that nothing here reads
	printf '17,1275,6\n1292,68,db\n' |
		sfdisk -q --wipe-partitions never truth.raw
	damaged_drive 20,4,17 <<<"noid 19 1 4"
	diagnosed 3 scattered ""
	[[ $output != *"No file has"* && $output == *"cannot be told"* ]]
}
