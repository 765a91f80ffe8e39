# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bash completion for wdtool. Verbs, options and operands come from --help, so
# they cannot drift from the program. No drive is opened.

# _wdtool_offer COMPGEN-OPTION...
_wdtool_offer() {
	mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen "$@" -- "$cur")
}

_wdtool_files() {
	compopt -o filenames 2>/dev/null
	_wdtool_offer -f
}

# What the help calls the value of option $1; nothing for a plain flag.
_wdtool_value_of() {
	awk -v option="$1" 'index($0, "  " option " ") == 1 &&
		substr($0, length(option) + 4, 1) != " " { print $2 }' <<<"$help"
}

_wdtool_devices() {
	local device

	case $cur in
	sim:* | serial:* | drive1:serial:*)
		# Readline completes only what follows the colon.
		cur=${cur#drive1:}
		cur=${cur#*:}
		_wdtool_files
		;;
	*)
		for device in /dev/wd[a-z]; do
			[[ ! -e $device ]] || _wdtool_offer -W "$device"
		done
		_wdtool_offer -W 'sim: serial: exec:'
		[[ ${COMPREPLY[*]} != *: ]] || compopt -o nospace 2>/dev/null
		;;
	esac
}

# _wdtool_value PLACEHOLDER OPTION
_wdtool_value() {
	case $1:$2 in
	DEV:*) _wdtool_devices ;;
	*:--drive)
		_wdtool_offer -W "$("$wdtool" drives --json |
			sed -n 's/.*"name": *"\([^"]*\)".*/\1/p')"
		((${#COMPREPLY[@]})) || [[ $cur == "${cur^^}" ]] ||
			cur=${cur^^} _wdtool_value "$@"
		;;
	*:--policy) _wdtool_offer -W 'gentle normal stubborn' ;;
	*\|*) _wdtool_offer -W "$(tr '|' '\n' <<<"$1" | grep '^[a-z]')" ;;
	*FILE:* | IMAGE:* | OUTPUT:* | DIR:*) _wdtool_files ;;
	esac
}

# Bash splits words at : and =; put them together again.
_wdtool_split() {
	local line=${COMP_LINE:0:COMP_POINT} word i

	for ((i = 0; i <= COMP_CWORD; i++)); do
		word=${COMP_WORDS[i]}
		if ((i == 0)) || [[ $line == [[:space:]]* ]]; then
			words+=('')
		fi
		line=${line#"${line%%[![:space:]]*}"}
		words[-1]+=${line:0:${#word}}
		line=${line:${#word}}
	done
}

_wdtool_operand() {
	local names index=0 i

	read -ra names < <(sed -n '1s/^Usage: wdtool [^ ]*//p' <<<"$help" | tr -d '[]')
	for ((i = 2; i < ${#words[@]} - 1; i++)); do
		if [[ ${words[i]} != -* ]]; then
			((++index))
		elif [[ -n $(_wdtool_value_of "${words[i]}") ]]; then
			((++i))
		fi
	done
	_wdtool_value "${names[index]-}" ''
}

_wdtool() {
	local wdtool=${1/#\~/$HOME} words=() cur option help value

	COMPREPLY=()
	_wdtool_split
	cur=${words[-1]} option=${words[-2]}
	if ((${#words[@]} == 2)); then
		_wdtool_offer -W "--help --version $("$wdtool" --help |
			sed -n '/^Verbs:/,/^$/s/^  \([a-z][^ ]*\).*/\1/p')"
		return
	fi

	help=$("$wdtool" "${words[1]}" --help 2>/dev/null) || return 0
	[[ $cur != --*=* ]] || option=${cur%%=*} cur=${cur#*=}
	[[ $option != --* ]] || value=$(_wdtool_value_of "$option")
	if [[ -n ${value-} ]]; then
		_wdtool_value "$value" "$option"
	elif [[ $cur == -* ]]; then
		_wdtool_offer -W "$(sed -n '/^Options:/,/^$/s/^  \(--[^ ]*\).*/\1/p' <<<"$help")"
	else
		_wdtool_operand
	fi
}

complete -F _wdtool wdtool
