#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The verbs that format, on drives that mis-seek, and killed at random.
exec "$(dirname "$0")/../../build/bench/strays"
