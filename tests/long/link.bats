#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0-only
# The link between real processes, over pseudo-terminals and a faulty relay.

load ../support/common
load ../support/link

G=(--geometry "20,2,17")

teardown() {
	stop_background
}

make_drive() {
	random_image truth.raw 680 "${2:-1}"
	wdsim create "$1" "${G[@]}" --image truth.raw
}

serve() {
	background wdtool serve sim:d.sim --port far "$@" 2>serve.log
	SERVER=$LAST
	await grep -q serving serve.log
}

# Leaves a rescue waiting, a third of the way through.
rescue_until_pulled() {
	make_drive d.sim
	cable near far 1 0 120000
	serve
	background wdtool rescue serial:near d.img d.map "${G[@]}" 2>near.log
	CLIENT=$LAST
	await test -e pulled
}

stop_server() {
	kill "-$1" "$SERVER"
	wait "$SERVER" || true
}

@test "a noisy line carries a rescue and a restore" {
	make_drive d.sim
	cable near far 7 2000
	serve --writable
	wdtool rescue serial:near,57600 d.img d.map "${G[@]}"
	cmp truth.raw d.img

	random_image new.raw 680 2
	wdtool restore new.raw serial:near "${G[@]}" --yes --force
	wdsim export d.sim now.raw
	cmp new.raw now.raw
	[ "$(sim_stat d.sim writes)" = 680 ]
	no_violations d.sim
}

@test "a UART with no FIFO takes a restore, with no option" {
	random_image new.raw 34
	wdsim create d.sim --geometry 2,1,17
	cable near far 1 no-fifo
	serve --writable
	timeout 300 wdtool restore new.raw serial:near --geometry 2,1,17 --yes 2>near.log
	grep -q 'sending more slowly' near.log
	wdsim export d.sim now.raw
	cmp new.raw now.raw
	no_violations d.sim
}

@test "a pulled cable is reported and waited out" {
	rescue_until_pulled
	await grep -q "far end is silent" near.log
	run -1 wdtool info serial:near
	[[ $output == *"near is in use"* ]]
	rm pulled
	wait "$CLIENT"
	grep -q "far end answers" near.log
	cmp truth.raw d.img
	no_violations d.sim
}

@test "a far end that is killed and started again goes on" {
	rescue_until_pulled
	stop_server KILL
	serve
	rm pulled
	wait "$CLIENT"
	grep -q "restarted; going on" near.log
	cmp truth.raw d.img
	no_violations d.sim
}

@test "a far end that comes back with another drive is refused" {
	rescue_until_pulled
	stop_server TERM
	mv d.sim first.sim
	make_drive d.sim 2
	serve
	rm pulled
	wait "$CLIENT" || status=$?
	[ "$status" = 1 ]
	grep -q "holds other data" near.log
	no_violations d.sim

	mv first.sim d.sim
	wdtool rescue serial:near d.img d.map "${G[@]}"
	wdsim export d.sim first.raw
	cmp first.raw d.img
	no_violations d.sim
}

@test "a signal ends the wait, and the next run finishes the rescue" {
	rescue_until_pulled
	kill -TERM "$CLIENT"
	wait "$CLIENT" || status=$?
	[ "$status" = 3 ]
	grep -q '^0x.*0x.*+$' d.map
	rm pulled
	wdtool rescue serial:near d.img d.map "${G[@]}"
	cmp truth.raw d.img
	no_violations d.sim
}

@test "a serial adapter may vanish and come back" {
	rescue_until_pulled
	kill "${BACKGROUND[0]}"
	rm near far pulled
	await grep -q "far end is silent" near.log
	cable near far
	wait "$CLIENT"
	cmp truth.raw d.img
	no_violations d.sim
}

# shellcheck disable=SC2030
@test "a command that dies is run again" {
	make_drive d.sim
	wdtool rescue 'exec:wdtool serve sim:d.sim | stdbuf -o0 head -c 150000' \
		d.img d.map "${G[@]}" 2>near.log
	grep -q "restarted; going on" near.log
	cmp truth.raw d.img
	no_violations d.sim
}

# restarting BYTES VERB [ARGUMENT]...: on a fresh drive, whose far end restarts
# once, with a new clock, when it has sent so many bytes.
# shellcheck disable=SC2031 # its own run sets status
restarting() {
	cat >far <<-END
	[ ! -e once ] || exec wdtool serve sim:d.sim --writable
	touch once
	wdtool serve sim:d.sim --writable | stdbuf -o0 head -c $1
	END
	rm -f once journal
	cp fresh.sim d.sim
	run --separate-stderr timeout 120 wdtool "$2" 'exec:sh far' "${@:3}"
	echo "$2, cut at byte $1: status $status"
	((status <= 3))
	no_violations d.sim
}

@test "a far end that restarts crashes no verb, and falsifies no timing" {
	local g=(--geometry "4,2,17") bytes

	random_image truth.raw 136
	wdsim create fresh.sim "${g[@]}" --card wd1006 --interleave 3 --image truth.raw
	for bytes in 12000 21000; do
		restarting $bytes probe --json
		jq -e '.interleave == 3 and .rpm == 3600' <<<"$output"
		restarting $bytes survey "${g[@]}" --json
		jq -e '.interleave == 3' <<<"$output"
		restarting $bytes interleave 2 "${g[@]}" --journal journal --yes
		wdsim export d.sim now.raw
		((status)) || cmp truth.raw now.raw
		restarting $bytes defects "${g[@]}"
		restarting $bytes scan "${g[@]}"
		restarting $bytes format "${g[@]}" --yes --force
	done
}

@test "serve on a terminal stops for a typed word, and restores it" {
	make_drive d.sim
	cable near far
	stty -F far sane
	before=$(stty -F far -g)
	# shellcheck disable=SC2094 # It is a terminal.
	background wdtool serve sim:d.sim <far >far 2>serve.log
	await grep -q serving serve.log
	wdtool diag serial:near
	sleep 0.6
	printf 'quit\r' >near
	wait "$LAST"
	[ "$(stty -F far -g)" = "$before" ]
	no_violations d.sim
}
