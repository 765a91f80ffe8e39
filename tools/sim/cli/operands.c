// SPDX-License-Identifier: GPL-2.0-only
/* Turn operands into numbers and open files, and errors into problems. */
#include <inttypes.h>

#include "sim/cli/operands.h"
#include "sim/disk.h"

int model_problem(const struct wdsim_error *error, struct problem *problem)
{
	problem_format(problem, error->bad_input ? STATUS_USAGE : STATUS_FAILED,
		       "%s", error->text);
	return -1;
}

struct wdsim *open_model(const char *path, enum wdsim_access access,
			 struct problem *problem)
{
	struct wdsim_error error;
	struct wdsim *disk = wdsim_open(path, access, &error);

	if (!disk)
		model_problem(&error, problem);
	return disk;
}

int model_number(const char *text, const char *what, uint64_t min, uint64_t max,
		 uint64_t *number, struct problem *problem)
{
	if (sim_parse_number(text, number) && *number >= min && *number <= max)
		return 0;
	return refuse(problem,
		      "%s must be a number from %" PRIu64 " to %" PRIu64
		      ", not '%s'",
		      what, min, max, text);
}
