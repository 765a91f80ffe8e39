#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-only
# How long the probe takes, over every known drive and card.
exec "$(dirname "$0")/../../build/bench/probe"
