#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Damaged sectors of every kind: how many come back right, fail, or are wrong.
set -e
bench=$(dirname "$0")/../../build/bench
"$bench/campaign"
echo
"$bench/repairs"
