# SPDX-License-Identifier: GPL-2.0-only
# Check the includes of a tree. The input is layers.table, then the tree's files.

function complain(where, text) {
	print where ": " text
	failed = 1
}

# The folder of tools/lib that holds the file, or "".
function folder_of(path,	parts) {
	if (path !~ /^tools\/lib\/.*\//)
		return ""
	split(path, parts, "/")
	return parts[3]
}

function normalise(path) {
	while (sub(/\/\.\//, "/", path) || sub(/[^\/.]+\/\.\.\//, "", path))
		continue
	return path
}

# The file that the compiler would take, or "" if it is not of this tree.
function resolve(from, name, quoted,	dirs, nr_dirs, i, path) {
	sub(/[^\/]*$/, "", from)
	nr_dirs = split((quoted ? from : "") " driver/ tools/ tests/", dirs, " ")
	for (i = 1; i <= nr_dirs; i++) {
		path = normalise(dirs[i] name)
		if (path in exists)
			return path
	}
	return ""
}

function read_includes(file,	line, number, quoted, target) {
	while ((getline line <file) > 0) {
		number++
		if (!sub(/^[ \t]*#[ \t]*include[ \t]*/, "", line))
			continue
		quoted = line ~ /^"/
		line = substr(line, 2)
		sub(/[">].*/, "", line)
		target = resolve(file, line, quoted)
		if (target == "")
			continue
		source[++nr_includes] = file
		header[nr_includes] = target
		place[nr_includes] = file ":" number ": " target
	}
	close(file)
}

function check_location(file,	folder) {
	folder = folder_of(file)
	if (file ~ /^tools\/lib\/[^\/]*$/)
		complain(file, "no file may lie loose in tools/lib")
	else if (folder != "" && !(folder in row) && !reported[folder]++)
		complain("tools/lib/" folder, "this folder is in no row of the table")
}

function check_folders(i,	from, to) {
	from = folder_of(source[i])
	to = folder_of(header[i])
	if (to == "" || to == from)
		return
	if (from in row && to in row && row[to] >= row[from])
		complain(place[i], from "/ may use only the rows above it")
	if (header[i] != "tools/lib/" to "/" to ".h" && source[i] !~ inside)
		complain(place[i], "private; include lib/" to "/" to ".h")
}

function check_rules(i,	rule) {
	for (rule = 1; rule <= nr_rules; rule++) {
		if (source[i] !~ rule_from[rule] || header[i] !~ rule_to[rule])
			continue
		if (reason[rule] != "")
			complain(place[i], reason[rule])
		return
	}
}

function check_confined(rule,	brings, found, grew, file, i) {
	for (file in exists)
		if (file ~ confined[rule] && file ~ confined_from[rule])
			found = brings[file] = file
	# Or a renamed header would switch the check off.
	if (found == "")
		complain("layers.table", "no header matches " confined[rule])
	do {
		grew = 0
		for (i = 1; i <= nr_includes; i++) {
			if (header[i] in brings && !(source[i] in brings)) {
				brings[source[i]] = brings[header[i]]
				grew = 1
			}
		}
	} while (grew)
	for (i = 1; i <= nr_includes; i++)
		if (header[i] in brings && source[i] ~ confined_from[rule] &&
		    source[i] !~ home[rule])
			complain(place[i], "this lets " brings[header[i]] " out of its folder")
}

NR != FNR {
	exists[files[++nr_files] = $0]
	next
}

/^(#|$)/ { next }

$1 == "row" {
	nr_rows++
	for (i = 2; i <= NF; i++)
		row[$i] = nr_rows
	next
}

$1 == "inside" {
	inside = $2
	next
}

($1 == "allow" && NF == 3) || ($1 == "deny" && NF > 3) {
	rule_from[++nr_rules] = $2
	rule_to[nr_rules] = $3
	for (i = 4; i <= NF; i++)
		reason[nr_rules] = reason[nr_rules] (i > 4 ? " " : "") $i
	next
}

$1 == "confine" {
	confined[++nr_confined] = $2
	confined_from[nr_confined] = $3
	home[nr_confined] = $4
	next
}

{ complain("layers.table:" FNR, "not understood") }

END {
	for (i = 1; i <= nr_files; i++) {
		check_location(files[i])
		if (files[i] ~ /\.[ch]$/)
			read_includes(files[i])
	}
	for (i = 1; i <= nr_includes; i++) {
		check_folders(i)
		check_rules(i)
	}
	for (i = 1; i <= nr_confined; i++)
		check_confined(i)
	exit failed
}
