# SPDX-License-Identifier: GPL-2.0-only
# Turn drives.tsv into the C of drive_types[].

function complain(text) {
	print FILENAME ", line " FNR ": " text >"/dev/stderr"
	failed = 1
}

function text(member, value) {
	if (value ~ /["\\]/)
		complain("quotes and backslashes are not allowed")
	printf " .%s = \"%s\",", member, value
}

function number(member, value) {
	if (value !~ /^(0|[1-9][0-9]*)$/)
		complain(member " is '" value "', not a number")
	printf " .%s = %s,", member, value
}

# A figure that may be missing, and then has a default.
function figure(member, value, otherwise, bit) {
	if (value == "-") {
		value = otherwise
		defaults = defaults " | " bit
	}
	number(member, value)
}

function flag(word,	parts) {
	split(word, parts, "=")
	if (word == "common")
		number("common", 1)
	else if (word == "parks")
		number("parks_itself", 1)
	else if (parts[1] == "reserved")
		number("reserved_from", parts[2])
	else if (parts[1] == "type")
		number("bios_type", parts[2])
	else if (word != "-")
		complain("there is no flag '" word "'")
}

BEGIN {
	FS = "\t"
	NO_PRECOMP = 65535
	SLOW_STEP = 6
	print "/* Made from tools/lib/drives/drives.tsv. */"
	print "#include \"lib/drives/drives.h\"\n"
	print "const struct drive_type drive_types[] = {"
}

{
	sub(/^\357\273\277/, "")
	sub(/[ \t\r]+$/, "")
}

/^(#|$)/ { next }

NF != 10 && NF != 11 {
	complain("it has " NF " fields, not 10 or 11 with tabs between them")
	next
}

{
	defaults = "0"
	printf "\t{"
	text("maker", $1)
	text("name", $2)
	number("cylinders", $3)
	number("heads", $4)
	number("sectors", $5)
	figure("precomp", $6 == "none" ? NO_PRECOMP : $6, NO_PRECOMP, "DRIVE_PRECOMP")
	# The last cylinder is the only one that is sure to exist.
	figure("landing", $7, $3 - 1, "DRIVE_LANDING")
	figure("step", $8 == "slow" ? "-" : $8, $8 == "slow" ? SLOW_STEP : 0, "DRIVE_STEP")
	nr_flags = split($9, flags, ",")
	for (i = 1; i <= nr_flags; i++)
		flag(flags[i])
	text("source", $10)
	if (NF == 11)
		text("disagreement", $11)
	print " .defaults = " defaults " },"
}

END {
	print "};\n"
	print "const size_t nr_drive_types = sizeof(drive_types) / sizeof(*drive_types);"
	exit failed
}
