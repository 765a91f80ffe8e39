#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# Damaged sectors of every kind: how many come back right, fail, or are wrong.
exec "$(dirname "$0")/../../build/bench/campaign"
