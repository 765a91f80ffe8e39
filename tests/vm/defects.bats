#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# Scan and defects through the module, from the static tool on the 486.

load ../support/common

@test "scan and defects find through the module what they find through sim:" {
	printf '%s\n' 'burst 1 0 2 100 4' 'burst 3 2 4 100 60' 'noid 4 1 5' \
		'marked 6 1 7' 'deadhead 3' >faults
	mkdir share
	printf 'HD CYL BFI\r\n1 7 8998\r\n' | iconv -t UTF-16 >share/label.txt
	for file in vm.sim host.sim; do
		wdsim create $file --geometry 20,4,17 --faults faults
	done

	run -3 "$ROOT/tests/vm/run" --drive vm.sim --share share --memory 8 - <<-'END'
		modprobe wd1003 wda=20,4,17 noscan=1
		cd /share
		wdtool defects /dev/wda --from label.txt --json >defects.json
		wdtool scan /dev/wda --json --svg map.svg >scan.json
	END
	run -3 --separate-stderr wdtool scan sim:host.sim --geometry 20,4,17 --json
	grades='.totals, (.defects[] | del(.attempts))'
	diff <(jq "$grades" <<<"$output") <(jq "$grades" share/scan.json)
	jq -e '[.defects[] | [.cylinder, .source]] == [[6, "mark"], [7, "label"]]' \
		share/defects.json
	xmllint --noout share/map.svg
	no_violations vm.sim host.sim
	[ "$(sim_stat vm.sim 'writes + .formats')" = 0 ]
}
