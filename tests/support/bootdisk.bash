# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For the tests of the boot disks. They work in the current directory, where
# the machine's COM1 is the socket com1, and need link.bash.

# switch_on DRIVE QEMU-OPTION...
switch_on() {
	background "$ROOT/tests/vm/boot" "$1" com1 "${@:2}" \
		-monitor unix:monitor,server=on,wait=off >qemu.log 2>&1
	MACHINE=$LAST
	patiently test -S monitor
}

# patiently COMMAND...: a boot outlasts await on a busy host.
patiently() {
	local deadline=$((SECONDS + 300))

	until "$@"; do
		if ((SECONDS > deadline)) || ! kill -0 "$MACHINE"; then
			echo "never came true: $*"
			screen
			tail -n 30 ./*.log
			return 1
		fi
		sleep 0.3
	done
}

monitor() {
	printf '%s\n' "$@" | socat -t 0.3 - unix-connect:monitor >/dev/null
}

# The text on the VGA screen. Scrolling moves it about in the card's memory.
screen() {
	monitor 'pmemsave 0xb8000 32768 vga'
	perl -0777 -pe 's/(.)./$1/gs; tr/\0/ /; s/(.{80})/$1\n/gs' vga | grep -av '^ *$'
}

on_screen() {
	screen | grep -aqF -- "$1"
}

# press WORDS: on the keyboard, in small letters, and then Enter.
press() {
	local key

	for key in $(fold -w 1 <<<"$1" | sed 's/ /spc/; s/=/equal/') ret; do
		monitor "sendkey $key 20"
	done
}

# choose_at_boot LABEL: any key stops the boot loader's clock.
choose_at_boot() {
	patiently hold_boot_prompt
	press "$1"
}

hold_boot_prompt() {
	monitor 'sendkey backspace 20'
	on_screen 'boot:'
}

# old_bios [CC-OPTION]: build old_bios.S, and print the option ROM's name.
old_bios() {
	cc -m32 -c "$@" -o rom.o "$ROOT/tests/support/old_bios.S"
	ld -m elf_i386 -Ttext=0 -e 0 -o rom.elf rom.o
	objcopy -O binary -j .text rom.elf rom.bin
	perl -0777 -pe '$_ .= chr(-unpack("%8C*", $_) & 255)' rom.bin >old-bios.rom
	echo old-bios.rom
}

# Plug in a terminal program, which writes what it gets to terminal.log.
open_terminal() {
	mkfifo keys
	exec {KEYS}<>keys
	background socat - unix-connect:com1 <&"$KEYS" >terminal.log
}

# answer LINE TEXT: type the line at the terminal, and wait for new TEXT.
answer() {
	local seen

	seen=$(stat -c %s terminal.log)
	printf '%s\r' "$1" >&"$KEYS"
	patiently terminal_shows "$seen" "$2"
}

terminal_shows() {
	tail -c "+$(($1 + 1))" terminal.log | grep -aqF -- "$2"
}
