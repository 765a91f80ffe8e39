/* SPDX-License-Identifier: GPL-2.0-only */
/* Operations and faults: their properties, their validation and their names. */
#ifndef WD_CORE_OP_H
#define WD_CORE_OP_H

#include "base.h"

#define WD_TRACK_BYTES (WD_MAX_SECTORS * WD_SECTOR_SIZE)

/* These return what is wrong, in words, or NULL. */
const char *wd_geometry_problem(const struct wd_geometry *geometry);
const char *wd_op_problem(const struct wd_op *op);

/* The bytes of track data that @op touches, counted from sector 1. */
unsigned int wd_op_data_size(const struct wd_op *op);

enum wd_op_property {
	WD_OP_IS_KNOWN = BIT(0),
	WD_OP_NEEDS_GEOMETRY = BIT(1),
	WD_OP_NAMES_SECTORS = BIT(2),
	WD_OP_MOVES_DATA = BIT(3),
	WD_OP_ALTERS_DISK = BIT(4),
};

/* False for an unknown code. */
bool wd_op_has(const struct wd_op *op, enum wd_op_property property);

static inline bool wd_op_writes(const struct wd_op *op)
{
	return wd_op_has(op, WD_OP_ALTERS_DISK);
}

static inline bool wd_op_needs_geometry(const struct wd_op *op)
{
	return wd_op_has(op, WD_OP_NEEDS_GEOMETRY);
}

enum wd_fault_property {
	WD_FAULT_OF_SECTOR = BIT(0), /* the track's other sectors may be fine */
	WD_FAULT_ENDS_OP = BIT(1),
	WD_FAULT_SEARCHED = BIT(2), /* the card looked for the sector's ID */
	WD_FAULT_FOUND_ID = BIT(3),
};

extern const u8 wd_fault_properties[WD_NR_FAULTS];

/* An unknown fault counts as WD_FAULT_INVALID. */
static inline bool wd_fault_has(unsigned int fault,
				enum wd_fault_property property)
{
	if (fault >= WD_NR_FAULTS)
		fault = WD_FAULT_INVALID;
	return wd_fault_properties[fault] & property;
}

static inline bool wd_fault_of_sector(enum wd_fault fault)
{
	return wd_fault_has(fault, WD_FAULT_OF_SECTOR);
}

static inline bool wd_fault_ends_op(enum wd_fault fault)
{
	return wd_fault_has(fault, WD_FAULT_ENDS_OP);
}

/* Whether a command that ended so had found its sector's ID. */
static inline bool wd_fault_found_id(enum wd_fault fault)
{
	return wd_fault_has(fault, WD_FAULT_FOUND_ID);
}

static inline u32 wd_capacity(const struct wd_geometry *geometry)
{
	return (u32)geometry->cylinders * geometry->heads * geometry->sectors;
}

/* The number in the ID of @sector, which counts from 1. */
static inline u8 wd_sector_id(const struct wd_geometry *geometry,
			      unsigned int sector)
{
	return sector - geometry->zero_based;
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
