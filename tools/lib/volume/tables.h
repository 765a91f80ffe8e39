/* SPDX-License-Identifier: GPL-2.0-only */
/* What the readers of partition tables and the search for volumes share. */
#ifndef LIB_VOLUME_TABLES_H
#define LIB_VOLUME_TABLES_H

#include "lib/volume/volume.h"

#define NR_ENTRIES	 4
#define SIGNATURE_OFFSET 0x1fe
#define SIGNATURE	 0xaa55

/* AST and NEC DOS mark their four more entries; SpeedStor does not. */
#define EXTRA_MARKER_OFFSET 0x17c
#define EXTRA_MARKER	    0xa55a
#define EXTRA_NR_ENTRIES    4

#define HEAD_SECTORS 4 /* what fs_ops.recognise() is shown */

#define TYPE_FAT12     0x01
#define TYPE_XENIX     0x02
#define TYPE_FAT16     0x04
#define TYPE_EXTENDED  0x05
#define TYPE_BIG_FAT16 0x06
#define TYPE_COHERENT  0x09
#define TYPE_SYSV      0x63
#define TYPE_MINIX     0x81
#define TYPE_LINUX     0x83
#define TYPE_BSD       0xa5

/* What a partition's type leads one to expect. */
enum type_family {
	FAMILY_OTHER,
	FAMILY_FAT,
	FAMILY_MINIX,
	FAMILY_SYSV,
	FAMILY_BSD,
};

enum type_family partition_family(const struct partition *partition);

/* Makers' additional entries lie before slot 0. */
static inline unsigned int table_entry_offset(int slot)
{
	return 0x1be + slot * 16;
}

bool table_is_in(const u8 *sector);
/* Decode an entry whose start counts from @base; false if it is unused. */
bool table_parse_entry(const u8 *sector, int slot, u32 base,
		       struct partition *partition);

/* Returns the copy, or NULL if the layout is full. */
struct partition *layout_add(struct layout *layout,
			     const struct partition *partition,
			     enum partition_kind kind, unsigned int number);
unsigned int layout_next_number(const struct layout *layout);

/* labels.c: add what a table inside @parent lists. The shape may be 0 and 0. */
void layout_divide(struct layout *layout, struct partition *parent,
		   unsigned int heads, unsigned int sectors,
		   const struct source *source);

/* Like volume_recognise(), for a BSD label or a division table. */
bool label_recognise(const struct source *source, struct partition *partition);

/* volume.c: whether a file system starts where @partition does. */
bool volume_recognise(const struct source *source, struct partition *partition);

/*
 * Xenix replaces each bad track by a spare one that lies before its first
 * division. @spares has, by track, the number of the spare from 1, or 0.
 */
struct bad_tracks {
	u16 *spares; /* NULL if there are none */
	u32 first_spare;
	unsigned int sectors;
};

/* False if the table cannot be read. The caller frees @table->spares. */
bool bad_tracks_read(struct bad_tracks *table,
		     const struct partition *partition,
		     const struct source *source);
/* Where the data of @lba is kept. */
u32 bad_tracks_place(const struct bad_tracks *table, u32 lba);

#endif
