/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The commands of wdsim. Each gets its operands, which end with NULL, and
 * returns 0, or -1 with @problem set.
 */
#ifndef SIM_CLI_COMMANDS_H
#define SIM_CLI_COMMANDS_H

#include "lib/base/base.h"

/* This one has options, so it gets its own name first, as getopt expects. */
int command_create(char **words, struct problem *problem);
int command_faults(char **operands, struct problem *problem);
int command_set(char **operands, struct problem *problem);
int command_export(char **operands, struct problem *problem);
int command_track(char **operands, struct problem *problem);
int command_stats(char **operands, struct problem *problem);
int command_switches(char **operands, struct problem *problem);

#endif
