# SPDX-License-Identifier: GPL-2.0-only
# The manual page, the completion and dkms.conf say what wdtool says.

load ../support/common

verbs() {
	wdtool --help | awk '/^Verbs:/ { on = 1; next } !NF { on = 0 } on { print $1 }'
}

options_of() {
	wdtool "$1" --help | awk '/^Options:/ { on = 1 } on && /^  --/ { print $1 }'
}

# offers WORD...: what Tab gives. As in bash, : and = are words of their own.
offers() {
	COMP_WORDS=(wdtool "$@") COMP_CWORD=$#
	COMP_LINE=$(echo "${COMP_WORDS[*]}" | sed -E 's/ ([:=]) /\1/g')
	COMP_POINT=${#COMP_LINE}
	# shellcheck source=tools/packaging/completion.bash
	. "$ROOT/tools/packaging/completion.bash"
	_wdtool wdtool || true
	printf '%s\n' "${COMPREPLY[@]}"
}

@test "dkms.conf has the program's version" {
	grep -Fx "PACKAGE_VERSION=\"$(wdtool --version | cut -d' ' -f2)\"" "$ROOT/dkms.conf"
}

@test "wdtool(8) lists every option under its verb" {
	local verb

	"$ROOT/tools/packaging/make-man" wdtool "$ROOT/docs/man/wdtool.8.in" |
		sed 's/\\-/-/g' >page
	[ "$(sed -n 's/^\.SS //p' page)" = "$(verbs)" ]
	for verb in $(verbs); do
		diff <(options_of "$verb" | grep -vx -e --help) \
			<(sed -n "/^\.SS $verb\$/,/^\.EE/s/^\\\\fB\(--[^\\]*\).*/\1/p" page)
	done
}

@test "completion offers every verb and every option" {
	local verb

	[ "$(offers '' | grep -v ^-)" = "$(verbs)" ]
	for verb in $(verbs); do
		[ "$(offers "$verb" --)" = "$(options_of "$verb")" ]
	done
}

@test "completion knows values, files and devices" {
	touch 'old disk.img' model.sim
	[ "$(offers convert --format h)" = hdi ]
	[ "$(offers convert --format = v)" = vhd ]
	offers convert --drive st-22 | grep -x ST-225
	[ "$(offers convert --geometry '')" = '' ]
	[ "$(offers restore --yes --drive st-225 o)" = 'old disk.img' ]
	[ "$(offers restore a.img si)" = sim: ]
	[ "$(offers restore a.img sim : m)" = model.sim ]
	[ "$(offers restore a.img sim : model.sim m)" = '' ]
	[ "$(offers nonsense '')" = '' ]
}
