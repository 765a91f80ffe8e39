# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests and the benchmark of the link. They work in the current
# directory, and need ROOT.

ST225_SECTORS=41820
LINE_RATE=11520 # bytes a second, at 115,200 baud

noise_bytes() {
	head -c "$1" /dev/zero |
		openssl enc -aes-128-ctr -K "$(printf %032x 1)" -iv "$(printf %032x 0)"
}

# half_empty_dos FILE: an ST-225 as FORMAT leaves it, filled with F6, and then
# half filled with files. They are random, which is the worst case.
half_empty_dos() {
	local size=$((614 * 68 - 17))

	head -c $((ST225_SECTORS * 512)) /dev/zero | tr '\0' '\366' >"$1"
	dd if=/dev/zero of="$1" count=1 conv=notrunc status=none
	echo "17,$size,4" | PATH=$PATH:/usr/sbin:/sbin sfdisk -q "$1"
	PATH=$PATH:/usr/sbin:/sbin mkfs.fat -F 16 -g 4/17 -h 17 -i 1003 \
		--offset 17 "$1" $((size / 2)) &>/dev/null
	mkdir files
	noise_bytes $((size * 256)) | split -b 50000 - files/
	MTOOLS_SKIP_CHECK=1 mcopy -i "$1@@8704" files/* ::
	rm -r files
}

# line_seconds RAW [FAULT_EVERY|no-fifo [ahead|in-turn]]: how long the rescue of
# an ST-225 that holds RAW takes at 115,200 baud. Fails if the image is wrong.
line_seconds() {
	rm -f line.*
	"$ROOT/build/wdsim" create line.sim --drive ST-225 --image "$1" &&
		"$ROOT/build/bench/link" sim:line.sim 615,4,17 line.img line.map \
			"${2:-0}" "${3:-ahead}" &&
		cmp "$1" line.img &&
		"$ROOT/build/wdsim" stats line.sim | jq -e '.violations == 0' >/dev/null
}

# line_share SECONDS: an ST-225 in that time, in percent of the line's rate.
line_share() {
	echo $((ST225_SECTORS * 512 * 100 / LINE_RATE / $1))
}

# background COMMAND...: run it until stop_background. Sets LAST.
background() {
	"$@" 3>&- <&0 &
	LAST=$!
	BACKGROUND+=("$LAST")
}

stop_background() {
	((${#BACKGROUND[@]})) || return 0
	kill "${BACKGROUND[@]}" 2>/dev/null || true
	wait "${BACKGROUND[@]}" 2>/dev/null || true
}

# await COMMAND...: wait until it succeeds, for at most half a minute.
await() {
	local tries

	for ((tries = 0; tries < 600; tries++)); do
		"$@" && return
		sleep 0.05
	done
	echo "never came true: $*"
	tail -n 30 ./*.log
	return 1
}

# cable A B [SEED FAULT_EVERY [PULL_AFTER]]: see tests/bench/relay.c.
cable() {
	background "$ROOT/build/bench/relay" "$@"
	await test -e "$2"
}
