# SPDX-License-Identifier: GPL-2.0-only
# The results of speed.sh as a bar chart in SVG.
function bar(y, kb_s, series) {
	printf "<rect x='%d' y='%d' width='%.1f' height='12' fill='%s'/>", left, y,
		kb_s * scale, colour[series]
	printf "<text x='%.1f' y='%d' font-size='11'>%.0f</text>\n",
		left + kb_s * scale + 4, y + 10, kb_s
}

BEGIN {
	FS = "|"
	left = 270
	scale = 1.1
	split("Ours|Logical order|Limit", legend)
	split("#1f6fb2|#d98a2b|#b8bec4", colour)
}

{ rows[NR] = $0 }

END {
	printf "<svg xmlns='http://www.w3.org/2000/svg' width='760' height='%d' ", 70 + 52 * NR
	print "font-family='sans-serif' font-size='13'>"
	print "<rect width='100%' height='100%' fill='white'/>"
	print "<text x='10' y='22' font-weight='bold'>An ST-225 on a 486, in the model: KB/s</text>"
	for (i = 1; i <= 3; i++) {
		printf "<rect x='%d' y='34' width='12' height='12' fill='%s'/>", left + 120 * (i - 1), colour[i]
		printf "<text x='%d' y='45'>%s</text>\n", left + 120 * (i - 1) + 17, legend[i]
	}
	for (i = 1; i <= NR; i++) {
		split(rows[i], field)
		split(field[2], v, " ")
		y = 10 + 52 * i
		printf "<text x='%d' y='%d' text-anchor='end'>%s</text>\n", left - 10, y + 24, field[1]
		bar(y, v[1], 1)
		bar(y + 14, v[4], 2)
		bar(y + 28, v[7], 3)
	}
	print "</svg>"
}
