#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# format, tune and interleave through the module.

load ../support/common
load ../support/format

@test "from a blank drive to a full file system whose files touch no flaw" {
	new_disk --blank
	# The label lists two; the third is for verification to find.
	add_faults 'flaw 3 1 3100 30' 'flaw 6 2 8000 30' 'flaw 8 0 5000 30'
	mkdir share
	printf 'Seagate\r\nHD CYL BFI\r\n1 3 3100\r\n2 6 8000\r\n0 5 900\r\n' >share/label
	random_image share/data "$SECTORS"
	"$ROOT/tests/vm/run" --kernel 6.1 --drive disk --share share \
		--with sfdisk --with mkfs.fat - <<-END
		set -ex
		cd /share
		wdtool attach --geometry $SHAPE
		wdtool format /dev/wda --defects label --yes || [ \$? = 3 ]
		echo 'start=17, size=595, type=1' | sfdisk -q /dev/wda
		wdtool defects /dev/wda --export fat --partition 1 >bad || [ \$? = 3 ]
		mkfs.fat -l bad /dev/wda1
		mkdir -p /mnt
		mount -t vfat /dev/wda1 /mnt
		wdtool format /dev/wda --yes --force 2>mounted || :
		wdtool tune /dev/wda --journal journal --yes 2>>mounted || :
		cp data /mnt/data || :
		umount /mnt
		wdtool interleave /dev/wda 4 --journal journal --yes >left || [ \$? = 3 ]
		mount -t vfat -o ro /dev/wda1 /mnt
		cp /mnt/data read-back
		umount /mnt
		wdtool format /dev/wda --yes 2>in-use || :
	END
	size=$(stat -c %s share/read-back)
	[ "$size" -gt 230000 ]
	cmp -n "$size" share/data share/read-back
	[ "$(grep -c 'mounted or in use' share/mounted)" = 2 ]
	grep 'partition 1.*vfat' share/in-use
	grep 'Left alone: cylinder 8, head 0' share/left
	[ "$(marked_slots 5 0)" = "$(seq -s ' ' 0 16)" ]
	[ "$(marked_slots 8 0)" = 8 ]
	unharmed
}

@test "nobody else opens a disk from the start of a job that writes to its end" {
	full_disk
	mkdir share
	"$ROOT/tests/vm/run" --drive disk --share share - <<-END
		set -e
		cd /share
		wdtool attach --geometry $SHAPE
		wdtool interleave /dev/wda 2 --journal journal --yes &
		until [ -e journal ]; do sleep 0.1; done
		while [ -e journal ]; do
			head -c 1 /dev/wda >>read 2>>refused || :
			sleep 0.05
		done
		wait \$!
		cat /dev/wda >after.img
	END
	[ "$(grep -c busy share/refused)" -gt 20 ]
	[ "$(stat -c %s share/read)" -le 1 ]
	track_is 5 1 '1 10 2 11 3 12 4 13 5 14 6 15 7 16 8 17 9'
	wdsim export disk now.img
	cmp now.img share/after.img
	same_data
	unharmed
}

@test "on a 486, marks keep their slots and tune suits the machine" {
	full_disk --card wd1006
	add_faults 'marked 2 0 8'
	mkdir share
	"$ROOT/tests/vm/run" --drive disk --share share - <<-END
		set -ex
		cd /share
		wdtool attach --geometry $SHAPE
		wdtool tune /dev/wda --journal journal --yes --json >tuned
		wdtool format /dev/wda --geometry 19,4,17 --yes 2>too-many || :
		wdtool format /dev/wda --from 2 --to 2 --interleave 2 --yes || [ \$? = 3 ]
	END
	jq -e '.interleave == 1 and .present_interleave == 3' share/tuned
	grep 'do not reach cylinder 18' share/too-many
	[ "$(marked_slots 2 0)" = 4 ]
	dd if=/dev/zero of=before.img bs=8704 seek=8 count=4 conv=notrunc
	same_data
	unharmed
}
