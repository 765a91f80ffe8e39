#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# restore --fit over random volumes, geometries and defects. Usage: fit.sh [CASES]
set -uo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
PATH=$root/build:$PATH
# shellcheck source=tests/support/model.bash
. "$root/tests/support/model.bash"
# shellcheck source=tests/support/fit.bash
. "$root/tests/support/fit.bash"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

echo "restore --fit, ${1:-200} seeded cases:"
for ((seed = 1; seed <= ${1:-200}; seed++)); do
	random_fit $seed || echo "WRONG: seed $seed"
done | sort | uniq -c | tee outcomes
! grep -q WRONG outcomes
