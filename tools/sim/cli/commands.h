/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The commands of wdsim. Each gets its operands, which end with NULL, and
 * returns 0, or -1 with @problem set.
 */
#ifndef SIM_CLI_COMMANDS_H
#define SIM_CLI_COMMANDS_H

#include "lib/base/base.h"
#include "sim/wdsim.h"

/* This one has options, so it gets its own name first, as getopt expects. */
int command_create(char **words, struct problem *problem);
int command_faults(char **operands, struct problem *problem);
int command_set(char **operands, struct problem *problem);
int command_export(char **operands, struct problem *problem);
int command_track(char **operands, struct problem *problem);
int command_stats(char **operands, struct problem *problem);
int command_switches(char **operands, struct problem *problem);

/* Pass the model's error on; returns -1. */
int model_problem(const struct wdsim_error *error, struct problem *problem);
struct wdsim *open_model(const char *path, enum wdsim_access access,
			 struct problem *problem);
int model_number(const char *text, const char *what, uint64_t min, uint64_t max,
		 uint64_t *number, struct problem *problem);

#endif
