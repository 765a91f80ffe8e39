/* SPDX-License-Identifier: GPL-2.0-only */
/* What makes a geometry or an operation valid, and the words for both. */
#ifndef WD_CORE_OP_H
#define WD_CORE_OP_H

#include "base.h"

#define WD_TRACK_BYTES (WD_MAX_SECTORS * WD_SECTOR_SIZE)

/* These return what is wrong, in words, or NULL. */
const char *wd_geometry_problem(const struct wd_geometry *geometry);
const char *wd_op_problem(const struct wd_op *op);

/* The bytes of track data that @op touches, counted from sector 1. */
unsigned int wd_op_data_size(const struct wd_op *op);

static inline bool wd_op_writes(const struct wd_op *op)
{
	return op->code == WD_OP_WRITE || op->code == WD_OP_FORMAT;
}

static inline u32 wd_capacity(const struct wd_geometry *geometry)
{
	return (u32)geometry->cylinders * geometry->heads * geometry->sectors;
}

/* Each table is indexed by its enum. A name is a key; a text is for people. */
extern const char *const wd_policy_names[WD_NR_POLICIES];
extern const char *const wd_grade_names[WD_NR_GRADES];
extern const char *const wd_state_names[WD_NR_STATES];
extern const char *const wd_counter_names[WD_NR_COUNTERS];
extern const char *const wd_remedy_names[WD_NR_REMEDIES];
extern const char *const wd_fault_names[WD_NR_FAULTS];
extern const char *const wd_fault_texts[WD_NR_FAULTS];

#endif
