// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the floppy's wdtool lacks, because a machine at the drive does not need
 * it. Each definition here takes the place of the real one, and the linker then
 * drops all that only the real one used.
 */
#include "lib/device/session.h"
#include "wdtool/verbs/verbs.h"

#define LEFT_OUT(verb_name)                            \
	const struct verb verb_name##_verb = {         \
		.name = #verb_name,                    \
		.summary = "(not on the boot floppy)", \
	}

/* These work on images alone, and the floppy has nowhere to keep one. */
LEFT_OUT(files);
LEFT_OUT(mend);
LEFT_OUT(merge);
LEFT_OUT(verify);

/* The driver is built in, so libkmod can go. */
int module_load(const struct module_options *options, struct problem *problem)
{
	return failure(problem,
		       "the boot floppy's wdtool cannot load a module");
}

/* The near end of a cable to wdagent. */
struct session *agent_session_new(const struct far_end *end, bool surely,
				  struct problem *problem)
{
	problem_format(
		problem, STATUS_FAILED,
		"%s: %s, which the boot floppy's wdtool cannot use\nRun this from the boot CD, or where wdtool is installed.",
		end->name,
		surely ? "wdagent answers" :
			 "the baud rate is wrong, or wdagent answers");
	return NULL;
}
