/* SPDX-License-Identifier: GPL-2.0-only */
/* The verbs; each is defined in the file of its name. */
#ifndef WDTOOL_VERBS_VERBS_H
#define WDTOOL_VERBS_VERBS_H

#include "wdtool/cli.h"

extern const struct verb attach_verb;
extern const struct verb defects_verb;
extern const struct verb drives_verb;
extern const struct verb probe_verb;
extern const struct verb rescue_verb;
extern const struct verb scan_verb;
extern const struct verb exercise_verb;
extern const struct verb files_verb;
extern const struct verb mend_verb;
extern const struct verb merge_verb;
extern const struct verb verify_verb;
extern const struct verb convert_verb;
extern const struct verb restore_verb;
extern const struct verb survey_verb;
extern const struct verb info_verb;
extern const struct verb diag_verb;
extern const struct verb sector_verb;
extern const struct verb park_verb;
extern const struct verb revive_verb;
extern const struct verb format_verb;
extern const struct verb tune_verb;
extern const struct verb interleave_verb;
extern const struct verb refresh_verb;
extern const struct verb menu_verb;
extern const struct verb serve_verb;

/* Run a whole command line, print its problem, and return its exit status. */
int run_command(int argc, char **argv);

#endif
