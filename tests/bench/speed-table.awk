# SPDX-License-Identifier: GPL-2.0-only
# The results of speed.sh as a table. "turn" is KB/s at one revolution a track.
function rate(kb_s) {
	return sprintf("%.0f (%.2f)", kb_s, turn / kb_s)
}

BEGIN {
	FS = "|"
	print "KB/s (revolutions a track)\n"
	print "| Job | Ours | Logical order | Limit | `rescue sim:` | CPU, ours / logical | IRQs a sector |"
	print "|---|---|---|---|---|---|---|"
}

{
	split($2, v, " ")
	printf "| %s | %s | %s | %s | %s | %d%% / %d%% | %.2f |\n", $1, rate(v[1]),
		rate(v[4]), rate(v[7]), v[8] ? rate(turn / v[8]) : "", v[2], v[5], v[3]
	fflush()
}
