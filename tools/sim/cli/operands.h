/* SPDX-License-Identifier: GPL-2.0-only */
/* What the commands of wdsim share in reading their operands. */
#ifndef SIM_CLI_OPERANDS_H
#define SIM_CLI_OPERANDS_H

#include "lib/base/base.h"
#include "sim/wdsim.h"

/* Pass the model's error on; returns -1. */
int model_problem(const struct wdsim_error *error, struct problem *problem);
struct wdsim *open_model(const char *path, enum wdsim_access access,
			 struct problem *problem);
int model_number(const char *text, const char *what, uint64_t min, uint64_t max,
		 uint64_t *number, struct problem *problem);

#endif
