#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# wdsim's command line.

load ../support/common

# refuses WORDS ARGUMENT...: wdsim exits with 2 and says WORDS.
refuses() {
	local words=$1

	shift
	run -2 wdsim "$@"
	[[ $output == *"$words"* ]] || { echo "$output"; return 1; }
}

@test "an image goes in and comes out the same" {
	random_image in.img $((9 * 3 * 26))
	wdsim create d.sim --geometry 9,3,26 --interleave 5 --skew 2 --image in.img
	wdsim export d.sim out.img
	cmp in.img out.img
	[ "$(sim_stat d.sim card)" = '"wd1006-rll"' ]
}

@test "a format numbered from 0 holds the same image" {
	random_image in.img 8
	wdsim create d.sim --geometry 1,2,4 --interleave 1 --first-sector 0 \
		--image in.img --faults <(echo marked 0 1 0)
	[ "$(wdsim track d.sim 0 1)" = "0* 1 2 3" ]
	wdsim export d.sim out.img
	cmp in.img out.img
	refuses "from 0 to 3, not '4'" faults d.sim <(echo noid 0 0 4)
}

@test "a new drive is a formatted, zeroed one that has done nothing" {
	wdsim create d.sim --drive st225
	[ "$(wdsim track d.sim 614 3)" = "1 7 13 2 8 14 3 9 15 4 10 16 5 11 17 6 12" ]
	[ "$(wdsim track d.sim 615 0)" = "" ]
	wdsim export d.sim /dev/stdout | cmp - <(head -c 21411840 /dev/zero)
	wdsim stats d.sim | jq -e '.card == "wd1003" and .switches == {} and
		([.seconds, .revolutions, .seeks, .writes, .formats, .violations] == [0, 0, 0, 0, 0, 0])'
}

@test "skews add up from head to head and cylinder to cylinder" {
	wdsim create d.sim --geometry 4,2,8 --interleave 1 --skew 1 --cylinder-skew 3
	[ "$(wdsim track d.sim 0 1)" = "8 1 2 3 4 5 6 7" ]
	[ "$(wdsim track d.sim 1 0)" = "5 6 7 8 1 2 3 4" ]
	[ "$(wdsim track d.sim 1 1)" = "4 5 6 7 8 1 2 3" ]
}

@test "marks show in a track, and bursts in an export" {
	wdsim create d.sim --geometry 1,1,4 --interleave 1 --faults <(echo marked 0 0 2)
	echo 'burst 0 0 3 15 2' | wdsim faults d.sim -
	[ "$(wdsim track d.sim 0 0)" = "1 2* 3 4" ]
	wdsim export d.sim out.img
	[ "$(od -An -tx1 -j1024 -N4 out.img)" = " 00 01 80 00" ]
}

@test "a faults file reads the same however it was typed or saved" {
	printf '# Faults\r\n\r\nMARKED\t00, 0, 2 # old\r\n marked 0/0/4' |
		iconv -t UTF-16 >faults
	wdsim create d.sim --geometry 1,1,4 --interleave 1 --faults faults
	[ "$(wdsim track d.sim 0 0)" = "1 2* 3 4*" ]
}

@test "a bad faults line is named, and nothing is made or changed" {
	wdsim create d.sim --geometry 9,2,17
	while IFS='|' read -r line words; do
		printf 'marked 0 0 1\n%s\n' "$line" >faults
		refuses "faults, line 2: $words" create d.sim --geometry 9,2,17 --faults faults
		refuses "faults, line 2: $words" faults d.sim faults
	done <<-'END'
		smudge 1|no fault is named 'smudge'
		burst 0 0 1 5|expected 'burst C H S BIT LEN'
		burst 0 0 1 4127 2|the length must be a whole number from 1 to 1
		noid 9 0 1|the cylinder must be a whole number from 0 to 8
		noid 0 0 0|the sector must be a whole number from 1 to 17
		weak 0 0 1 3 25%|the probability must be a number from 0 to 1
		misseek 0,5|expected 'misseek
		offset 1 0|expected 'offset CYLINDERS [head H]'
		drift 3600|the rpm must be a whole number from -360 to 360
	END
	[ "$(wdsim track d.sim 0 0 | cut -d" " -f1)" = 1 ]
	[ "$(echo d.sim*)" = d.sim ]
}

@test "every listed value of every switch can be set" {
	wdsim create d.sim --geometry 1,1,17
	# shellcheck disable=SC2046 # one setting a word
	wdsim set d.sim $(wdsim switches | awk '{ for (i = 2; i <= NF; i++) print $1 "=" $i }')
	[ "$(sim_stat d.sim 'switches | length')" -eq "$(wdsim switches | wc -l)" ]
}

@test "switches are set together or not at all" {
	wdsim create d.sim --geometry 1,1,17 --command-us 1000 --set span=11
	refuses "rpm takes a number from 3564 to 3636" set d.sim span=5 rpm=7200
	refuses "corr takes one of 'sector command'" set d.sim corr=no
	refuses "no switch is named 'spam'" set d.sim spam=5
	wdsim stats d.sim | jq -e '.switches == { "command-us": "1000", span: "11" }'
}

@test "the manual has every switch with its values" {
	while read -r name values; do
		grep -qF "| \`$name\` | ${values// /, } |" "$ROOT/docs/internals/model.md" ||
			{ echo "$name"; return 1; }
	done < <(wdsim switches)
}

@test "impossible drives are refused" {
	head -c 9000 /dev/zero >big.img
	refuses "either --drive" create d.sim
	refuses "no drive is named" create d.sim --drive ST-9999
	refuses "nearest: " create d.sim --drive ST-2255
	refuses "as in 615,4,17" create d.sim --geometry 615,4
	refuses "1 to 16 heads" create d.sim --geometry 615,17,17
	refuses "fits 18 sectors" create d.sim --drive ST-238R --card wd1003
	refuses "interleave must be less" create d.sim --drive ST-225 --interleave 17
	refuses "from 0 to 1" create d.sim --drive ST-225 --first-sector 2
	refuses "256, 512 or 1024" create d.sim --drive ST-225 --sector-bytes 500
	refuses "larger than the drive" create d.sim --geometry 1,1,17 --image big.img
	[ ! -e d.sim ]
}

@test "swapped operands destroy nothing" {
	wdsim create d.sim --geometry 1,1,17
	random_image in.img 17
	cat d.sim in.img >before
	refuses "left alone" create in.img --geometry 1,1,17
	refuses "left alone" export d.sim d.sim
	refuses "not a wdsim file" export in.img d.sim
	cat d.sim in.img | cmp - before
}

@test "a file that is newer, cut short or in use is refused" {
	wdsim create d.sim --geometry 1,1,17
	run -1 flock d.sim wdsim create d.sim --geometry 2,1,17
	[[ $output == *"in use"* ]]
	flock d.sim wdsim stats d.sim
	truncate -s -1 d.sim
	refuses "cut short" stats d.sim
	printf '\2' | dd of=d.sim bs=1 seek=8 conv=notrunc
	refuses "version 2" stats d.sim
}

@test "a full disk is reported" {
	wdsim create d.sim --geometry 1,1,17
	run -1 wdsim export d.sim /dev/full
	[[ $output == *"No space left"* ]]
}
