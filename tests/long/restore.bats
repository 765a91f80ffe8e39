# SPDX-License-Identifier: GPL-2.0-only
# Out and back on whole drives.

load ../support/common

teardown() {
	no_violations ./*.sim
}

@test "a rescue's image goes through a VHD onto another drive" {
	random_image old.img $((40 * 6 * 17))
	wdsim create old.sim --geometry 40,6,17 --image old.img
	wdsim create new.sim --geometry 40,6,17 --interleave 1 --card wd1006
	wdtool rescue sim:old.sim disk.img disk.map --geometry 40,6,17
	wdtool convert disk.img disk.vhd
	wdtool restore disk.vhd sim:new.sim --geometry 40,6,17 --yes
	wdsim export new.sim new.img
	cmp old.img new.img
}

@test "the cylinder that holds a Wren's defect map is left alone" {
	random_image disk.img $((697 * 5 * 17))
	wdsim create d.sim --drive 9415-5
	run -3 --separate-stderr wdtool restore disk.img sim:d.sim --drive 9415-5 --yes --json
	jq -e '.written == 696 * 85 and .reserved == 85 and .defects == []' <<<"$output"
	[ "$(sim_stat d.sim writes)" = $((696 * 85)) ]
}

@test "Ctrl-C stops between tracks and says that the image is incomplete" {
	local pid status=0

	random_image disk.img $((1024 * 15 * 17))
	wdsim create d.sim --geometry 1024,15,17
	mkfifo messages
	wdtool restore disk.img sim:d.sim --geometry 1024,15,17 --yes 2>messages &
	pid=$!
	{
		grep -m 1 restoring
		# A shell makes its background jobs ignore SIGINT.
		kill -TERM $pid
		cat
	} <messages >said
	wait $pid || status=$?
	[ $status = 1 ]
	grep 'holds only part of the image' said
	[ "$(sim_stat d.sim 'writes % 17')" = 0 ]
}
