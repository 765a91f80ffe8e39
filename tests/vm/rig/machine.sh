# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Pieces of QEMU's command line, added to the array $machine.

machine=(
	-nodefaults -display none -no-reboot
	-L /usr/share/qemu -L /usr/share/seabios
)

# In QEMU's options a comma is written twice.
quoted() {
	printf %s "${1//,/,,}"
}

# add_card PORT PACED [MODEL [DRIVE [DRIVE]]]: with no model, an empty slot.
add_card() {
	local card=wd1003,io=$1,paced=$2

	[[ -z ${3-} ]] || card+=,model=$(quoted "$3")
	[[ -z ${4-} ]] || card+=,drive0=$(quoted "$4")
	[[ -z ${5-} ]] || card+=,drive1=$(quoted "$5")
	machine+=(-device "$card")
}

# add_serial INDEX BACKEND
add_serial() {
	machine+=(-chardev "$2,id=com$1" -device "isa-serial,index=$1,chardev=com$1")
}

# add_socket INDEX PATH: what is sent while nobody listens is lost, as on a line.
add_socket() {
	add_serial "$1" "socket,server=on,wait=off,path=$(quoted "$2")"
}
