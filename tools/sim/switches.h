/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A switch for each thing that no manual settles; docs/internals/model.md lists
 * them.
 */
#ifndef SIM_SWITCHES_H
#define SIM_SWITCHES_H

#include "sim/wdsim.h"

/* Files store switches by these numbers: add new ones at the end. */
enum sim_switch {
	SW_COMMAND_US,
	SW_SECTOR_US,
	SW_TRACK_US,
	SW_CORRECT_US,
	SW_RESET_MS,
	SW_DIAGNOSE_MS,
	SW_BUSY_DELAY_NS,
	SW_DRQ_DELAY_US,
	SW_VERIFY_PAUSE,
	SW_ERROR_DRQ,
	SW_UNDRAINED,
	SW_END_ADDRESS,
	SW_ERROR_COUNT,
	SW_BUSY_READS,
	SW_BUSY_WRITES,
	SW_QUICK_CORRECT,
	SW_HARD_ERROR,
	SW_SPAN,
	SW_LONG_BYTES,
	SW_CORR,
	SW_VERIFY_CORR,
	SW_QUICK_SEARCH,
	SW_BLANK_SEARCH,
	SW_MARK_READS,
	SW_BAD_BLOCK,
	SW_BAD_BLOCK_DATA,
	SW_SEEK_IRQ,
	SW_RESET_IRQ,
	SW_RESET_PARAMETERS,
	SW_RESET_CONTROL,
	SW_STEP_RATE,
	SW_DEFAULT_STEP_US,
	SW_BEYOND_PARAMETERS,
	SW_UNKNOWN_IRQ,
	SW_UNKNOWN_SEEK,
	SW_HIGH_CYLINDER,
	SW_HIGH_READBACK,
	SW_FORMAT_GAP,
	SW_GAP,
	SW_FORMAT_TURNS,
	SW_FORMAT_FILL,
	SW_FORMAT_FAULT,
	SW_READ_AHEAD,
	SW_READ_AHEAD_TO,
	SW_CACHE_FLUSH,
	SW_CACHE_REPEAT,
	SW_CACHE_VERIFY,
	SW_CACHE_LONG,
	SW_WRITE_BUFFER,
	SW_HEAD_BITS,
	SW_TRANSLATE,
	SW_PAST_END,
	SW_MISSING_HEAD,
	SW_WRITE_FAULT,
	SW_HEAD_SWITCH_US,
	SW_RPM,
	SW_DRIVE_CHANGE,
	SW_EARLY_STEPS,
	SW_BUSY_STATUS,
	SW_SELECT_FAULT,
	SW_DRIVE_SELECT,
	SW_ABORT_STATUS,
	SW_SECTOR_ZERO,
	SW_STALE_ERROR,
	SW_BUFFER_SECTORS,
	SW_ROTATION,
	SW_FORMAT_BUSY,
	SW_ADDRESSING,
	SW_FORMAT_SECTOR,
	SW_ABSENT_DRIVE,
	SW_HANDOVER_US,
	SW_DATA_READS,
	SW_RESEEK,
	NR_SWITCHES
};

#define MAX_SWITCHES 96

/* The value of a number switch. */
uint32_t sim_number(const struct wdsim *disk, enum sim_switch which);
/* Whether a word switch is set to @word. */
bool sim_is(const struct wdsim *disk, enum sim_switch which, const char *word);

/* Fill in the disk's switches from its header; false if one is out of range. */
bool sim_load_switches(struct wdsim *disk);

#endif
