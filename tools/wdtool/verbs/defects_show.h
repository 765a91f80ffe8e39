/* SPDX-License-Identifier: GPL-2.0-only */
/* What 'wdtool defects' prints. @geometry may be unset for a label. */
#ifndef WDTOOL_VERBS_DEFECTS_SHOW_H
#define WDTOOL_VERBS_DEFECTS_SHOW_H

#include "lib/defects/defects.h"
#include "wdtool/cli.h"

/* Each line beside what was made of it. */
void show_label(const struct label *label, const struct wd_geometry *geometry);

/* A sorted list, a row for each track and source. */
void show_defects(const struct defect_list *list,
		  const struct wd_geometry *geometry);

/* Frees @root, whose members come first. */
void show_defects_json(json_object *root, const struct defect_list *list,
		       const struct wd_geometry *geometry);

/* The list for mkfs.fat or mke2fs, and a warning if it may be refused. */
void show_blocks(struct block_list *blocks, bool for_fat,
		 const struct defect_list *list,
		 const struct wd_geometry *geometry);

#endif
