# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2154
# For recipes: fetch Debian's packages and sources without being root and
# without touching the system's apt set-up.

# debian_use SUITE: fetch from there, or if it is empty from Debian 12.
debian_use() {
	apt_suite=$1
	apt_dir=$cache/apt${1:+-$1}
	apt_options=(
		-o "Dir::Etc::SourceList=$apt_dir/sources.list"
		-o "Dir::Etc::SourceParts=$apt_dir/none"
		-o "Dir::State::Lists=$apt_dir/lists"
		-o "Dir::State::Status=/dev/null"
		-o "Dir::Cache=$apt_dir"
		-o Acquire::Retries=3
	)
}
debian_use ''

# The system's own mirrors of Debian 12, each with its sources as well.
debian_sources() {
	local key=/usr/share/keyrings/debian-archive-keyring.gpg retarget=

	[[ -z $apt_suite ]] || retarget="/ [a-z]* main$/!d; s/ .* / $apt_suite /"
	# shellcheck disable=SC2016
	apt-get indextargets --no-release-info \
		--format '$(REPO_URI) $(RELEASE) $(COMPONENT)' |
		grep -E ' (bookworm|oldstable)(-security|-updates)? main$' |
		sed "$retarget" | sort -u |
		sed "s|.*|deb [signed-by=$key] &\ndeb-src [signed-by=$key] &|"
}

# Mirrors drop superseded files, so the lists must be recent.
debian_update() (
	mkdir -p "$apt_dir"/{none,lists/partial}
	exec 9>"$apt_dir/update.lock"
	flock 9
	[[ -z $(find "$apt_dir" -maxdepth 1 -name updated -mmin -360) ]] || return 0
	debian_sources >"$apt_dir/sources.list" ||
		die "apt knows no mirror of Debian 12, which this part is built from"
	apt-get "${apt_options[@]}" -q --error-on=any update >&2
	touch "$apt_dir/updated"
)

# debian_source PACKAGE: unpack its patched source as ./PACKAGE. Some mirrors
# list a security update but lack its source; the release's own will do.
debian_source() {
	local fetch=(apt-get "${apt_options[@]}" -q source --only-source
		--download-only "$1")

	debian_update
	if ! "${fetch[@]}"; then
		rm -f "$1"_*
		grep -ve -security "$apt_dir/sources.list" >release.list
		"${fetch[@]}" -o "Dir::Etc::SourceList=$PWD/release.list" \
			-o Dir::Cache::pkgcache= -o Dir::Cache::srcpkgcache=
	fi
	dpkg-source --no-check -x "$1"_*.dsc "$1"
	# A patched Makefile.am would look new, and make would call for automake.
	find "$1" -print0 | xargs -0 touch -h -r "$1"_*.dsc
}

# debian_unpack DIR PACKAGE...
debian_unpack() {
	local package

	debian_update
	apt-get "${apt_options[@]}" -q download "${@:2}"
	for package in "${@:2}"; do
		dpkg-deb -x "$package"_*.deb "$1"
	done
}

# debian_dependency PACKAGE PATTERN: the name of the one that matches.
debian_dependency() {
	debian_update
	apt-cache "${apt_options[@]}" depends "$1" |
		sed -n "s/.*Depends: \($2\)$/\1/p" | grep -m 1 .
}
