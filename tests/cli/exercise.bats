# SPDX-License-Identifier: GPL-2.0-only
# wdtool exercise, on the model.

load ../support/common

teardown() {
	no_violations d.sim
	[ "$(sim_stat d.sim writes)" = 0 ]
}

# drive FAULTS [OPTION]...: an ST-225.
drive() {
	echo "$1" >faults
	wdsim create d.sim --drive ST-225 --faults faults "${@:2}"
}

# exercised STATUS JQ-TEST [TIME]
exercised() {
	run "-$1" --separate-stderr wdtool exercise sim:d.sim --json \
		--geometry "${GEOMETRY:-615,4,17}" --time-limit "${3:-40s}"
	jq -e "$2" <<<"$output"
}

@test "a sound ST-225 shows its data sheet's seek times, and its speed" {
	drive '' --set rpm=3570
	exercised 0 '.verdict == "sound" and .seek_errors == 0 and
		.seconds >= 40 and .seconds < 42 and
		(.spindle.rpm.mean - 3570 | fabs < 2) and .spindle.drift_percent < 0.1 and
		(.distances | map({ key: "d\(.cylinders)", value: .ms.mean }) | from_entries |
		 (.d1 - 20 | fabs < 2) and (.d204 - 65 | fabs < 3) and (.d614 - 150 | fabs < 3))'
}

@test "seek errors are counted, and a dead head or a dead cylinder is none" {
	drive 'misseek 0.1'
	exercised 3 '.verdict == "seek-errors" and (.seek_errors / .seeks | . > 0.05 and . < 0.15)' \
		10m
	rm d.sim
	drive 'deadhead 0'
	exercised 0 '.verdict == "sound"'
	rm d.sim
	drive "$(printf 'noid 16 %s\n' {0..3}\ {1..17})"
	exercised 3 '.verdict == "unchecked" and .seek_errors == 0 and .cylinders_used == 615'
}

@test "a spindle that drifts is found" {
	drive 'drift 60 30'
	exercised 3 '.verdict == "drift" and .spindle.drift_percent > 1'
}

@test "with too many cylinders it stays where the IDs are" {
	wdsim create d.sim --geometry 100,4,17
	GEOMETRY=120,4,17 exercised 3 '.verdict == "unchecked" and .unchecked == 1 and
		.seek_errors == 0 and .cylinders_used <= 100'
}

@test "it plots in the terminal and as SVG, and refuses a blank drive" {
	drive ''
	ln -s d.sim '<a&b>'
	run -0 wdtool exercise 'sim:<a&b>' --drive ST-225 --time-limit 20s --svg plot.svg
	[[ $output == *'Seek time in ms'*'*'*'614 cylinders'*'Spindle speed'*'Nothing wrong'* ]]
	[ "$(grep -c '<polyline' plot.svg)" = 2 ]
	grep -F '&#60;a&#38;b&#62;' plot.svg
	rm d.sim
	drive '' --blank
	run -1 wdtool exercise sim:d.sim --drive ST-225
	[[ $output == *'no ID'* ]]
}
