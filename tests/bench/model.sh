#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# The speed of the model itself, over a whole ST-225.
exec "$(dirname "$0")/../../build/bench/model"
