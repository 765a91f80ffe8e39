#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# wdtool rescue beside GNU ddrescue, on /dev/wda in the VM, on the same seeded
# drives, and beside the released wdtool on its own module. Name drives to run
# only those; CYLINDERS sets their size, and PROGRAMS=2 leaves out ddrescue.
set -euo pipefail
shopt -s inherit_errexit

ROOT=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$ROOT/build:$PATH
# shellcheck source=tests/support/rescue.bash
. "$ROOT/tests/support/rescue.bash"
# shellcheck source=tests/support/released.bash
. "$ROOT/tests/support/released.bash"

cylinders=${CYLINDERS:-80}
geometry=$cylinders,4,17
nr_sectors=$((cylinders * 68))

declare -A titles=(
	[sound]='Sound' [bursts]='Scattered bursts' [weak]='Weak bits'
	[scratch]='Scratch' [head]='Dead head' [cylinder0]='Bad cylinder 0'
	[dying]='Dies part-way'
)
drives=("$@")
((${#drives[@]})) || drives=(sound bursts weak scratch head cylinder0 dying)

# A name, the block device's policy, and the command.
programs=(
	'wdtool rescue|normal|wdtool rescue --quiet'
	"release $RELEASE|normal|old-wdtool rescue --quiet"
	'ddrescue, gentle|gentle|ddrescue -q -d -r3'
	'ddrescue, normal|normal|ddrescue -q -d -r3'
	'tuned, gentle|gentle|ddrescue -q -d -r3 -c17 -K0'
	'tuned, normal|normal|ddrescue -q -d -r3 -c17 -K0'
)
programs=("${programs[@]::${PROGRAMS:-${#programs[@]}}}")

# scatter STEP: "C H S" of one sector in about every STEP.
scatter() {
	awk -v step="$1" -v end="$nr_sectors" 'BEGIN {
		for (i = 0; (i + 1) * step <= end; i++) {
			lba = i * step + (i * i * 31 + 7) % step
			print int(lba / 68), int(lba / 17) % 4, lba % 17 + 1
		}
	}'
}

# A line that drifts across a quarter of one surface, thick in its middle.
scratch() {
	awk -v count=$((cylinders / 4)) 'BEGIN {
		for (i = 0; i < count; i++) {
			depth = i < count / 2 ? i : count - 1 - i
			print "flaw", int(count / 2) + i, 1, 3000 + 90 * i,
				depth < 3 ? 3 + depth : int(12000 * depth / count)
		}
	}'
}

faults() {
	case $1 in
	sound) ;;
	bursts)
		scatter 50 | awk '{ split("1 2 3 4 5 5 8 11 16 40", bits)
			print "burst", $0, NR * 389 % 4000, bits[NR % 10 + 1] }'
		;;
	weak)
		scatter 50 | awk '{ print "weak", $0, NR % 2 ? 24 : 48, 0.25 }'
		;;
	scratch) scratch ;;
	head) echo "deadhead 2" ;;
	cylinder0)
		printf 'noid 0 %s\n' 0\ {1..17} 1\ {1..17}\ 0.9
		printf 'weak 0 %s 24 0.25\n' 2\ {1..17}
		printf 'burst 0 %s 999 30\n' 3\ {1..17}
		;;
	dying)
		scratch
		# The guest waits for the spin-up, so its set-up costs no lifetime.
		echo "spinup 45"
		echo "dies $((45 + cylinders / 8))"
		;;
	*) echo "no drive '$1': choose from ${!titles[*]}" >&2 && return 2 ;;
	esac
}

# measure FOLDER DRIVE POLICY COMMAND: leaves log and result in FOLDER.
measure() {
	local wrong extra=(--with ddrescue)

	mkdir "$1"
	cd "$1"
	shift
	ln ../truth.raw .
	[[ $3 != old-* ]] || extra=(--with ../old-wdtool --module "$old_module")
	faults "$1" | damaged_drive "$geometry" --seed 1
	"$ROOT/tests/vm/run" --kernel 6.1 --timeout 3600 --drive d.sim --share . \
		"${extra[@]}" --with "$ROOT/build/bench/rescue_watch" - >console 2>&1 <<-END ||
		set -e
		cd /tmp
		cp /share/truth.raw .
		modprobe wd1003 wda=$geometry readonly=1
		[ $1 != dying ] || wdtool sector /dev/wda 0 0 1 >/dev/null
		echo $2 >/sys/block/wda/wd1003/policy
		rescue_watch truth.raw d.img log $3 /dev/wda d.img d.map
		cp d.img d.map log /share
	END
		{ cat console >&2 && return 1; }
	wdsim stats d.sim | jq -e '.violations + .writes == 0' >/dev/null
	wrong=$(wrong_sectors | wc -l)
	echo $(($(map_sectors + | wc -l) - wrong)) "$wrong" \
		"$(wdsim stats d.sim | jq .seeks)" >result
}

# The readable data is the most that any program got from that drive.
print_rows() {
	local title=${titles[$1]} readable i right wrong seeks

	readable=$(cut -d' ' -f1 "$1".*/result | sort -n | tail -1)
	for i in "${!programs[@]}"; do
		read -r right wrong seeks <"$1.$i/result"
		awk -v title="$title" -v name="${programs[i]%%|*}" -v right="$right" \
			-v wrong="$wrong" -v seeks="$seeks" -v readable="$readable" '
			!most && $2 >= 0.99 * readable { most = $1 }
			END { printf "| %s | %s | %d | %d | %s | %.0f | %d |\n", title,
				name, right, wrong, most ? most : "never", $1, seeks }
		' "$1.$i/log"
		title=
	done
}

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
build_release
cp "$OLD/wdtool" old-wdtool
env -u MAKEFLAGS make -s -j"$(nproc)" M="${OLD%/*}" modules \
	-C "$("$ROOT/tests/vm/rig/cache" headers 6.1)" >&2
old_module=$(find "${OLD%/*}" -name wd1003.ko)
head -c $((nr_sectors * 512)) /dev/urandom >truth.raw

echo "Rescue of a $geometry drive ($nr_sectors sectors), in virtual seconds:"
echo
echo '| Drive | Program | Right | Wrong | To 99% | Total | Seeks |'
echo '|---|---|--:|--:|--:|--:|--:|'
for drive in "${drives[@]}"; do
	for i in "${!programs[@]}"; do
		IFS='|' read -r _ policy command <<<"${programs[i]}"
		(($(jobs -r | wc -l) < $(nproc))) || wait -n
		measure "$drive.$i" "$drive" "$policy" "$command" &
	done
done
wait
for drive in "${drives[@]}"; do
	print_rows "$drive"
done
