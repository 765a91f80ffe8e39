/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of defects, and where on a track a defect lies. */
#ifndef LIB_DEFECTS_H
#define LIB_DEFECTS_H

#include "core/op.h"
#include "lib/drives/drives.h"

enum defect_source {
	DEFECT_LABEL,
	DEFECT_MARK,
	DEFECT_BAD144,
	DEFECT_FAT,
	NR_DEFECT_SOURCES
};

extern const char *const defect_source_names[NR_DEFECT_SOURCES];

/* A label counts bytes at its maker's data rate, which it does not state. */
enum defect_scale {
	SCALE_MFM = 1 << 0,
	SCALE_RLL = 1 << 1,
	SCALE_WREN = 1 << 2,
};

#define MFM_TRACK_BYTES	 10416
#define RLL_TRACK_BYTES	 15625
#define WREN_TRACK_BYTES 10080

/* No MFM track has room for more sectors. */
#define MFM_MAX_SECTORS 18

struct defect {
	u16 cylinder;
	u8 head;
	u8 sector; /* 0 if not known */
	u16 bfi; /* bytes from index; valid if @scales is not 0 */
	u16 bits; /* length; 0 if not known */
	u8 scales; /* each enum defect_scale that @bfi may be counted in */
	u8 slack; /* the flaw may start this many bytes after @bfi */
	char type; /* the Wren's 'C' or 'U', or 0 */
	u8 source;
	u32 line; /* of the label */
};

/* Starts zeroed. */
struct defect_list {
	struct defect *items;
	size_t count, capacity;
};

int defects_add(struct defect_list *list, const struct defect *defect,
		struct problem *problem);
void defects_free(struct defect_list *list);

/* By cylinder, head, sector and place. */
void defects_sort(struct defect_list *list);

/* In a sorted list: the first defect of a track, and how many it has. */
const struct defect *defects_on_track(const struct defect_list *list,
				      unsigned int cylinder, unsigned int head,
				      size_t *count);

/*
 * Read a typed label (see label.h) into @list, sorted. It refuses what lies
 * outside @geometry, which may be unset.
 */
int defects_read_label(const char *path, const struct wd_geometry *geometry,
		       struct defect_list *list, struct problem *problem);

/*
 * The slots, bit 0 for the first after the index, that the flaw may touch on a
 * track of @sectors formatted by any known card, at up to 1% off speed. All of
 * them if the defect has no bytes from index: a sector number tells no place.
 */
u64 defect_slots(const struct defect *defect, unsigned int sectors);

/*
 * WD_SECTOR_BIT() of the sectors to mark on a track, from a sorted list. @order
 * holds the sector number in each slot; if it is NULL, which is the safe
 * default, any defect takes its whole track.
 */
u64 defects_to_mark(const struct defect_list *list, unsigned int cylinder,
		    unsigned int head, unsigned int sectors, const u8 *order);

#endif
