/* SPDX-License-Identifier: GPL-2.0-only */
/* Lists of defects, and where on a track a defect lies. */
#ifndef LIB_DEFECTS_H
#define LIB_DEFECTS_H

#include "lib/volume/volume.h"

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
 * Read a typed label into @list, sorted. It refuses what lies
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

/* blocks.c: the list of blocks that mkfs.fat -l and mke2fs -l read */

#define BLOCK_SECTORS 2 /* mkfs.fat knows no other size */

struct block_list {
	/* The caller sets these: the file system's place, in sectors. */
	u32 start, nr_sectors;

	u32 count, first, last; /* of the blocks printed */
};

/*
 * Print each block that holds a defect of the sorted @list, once. A defect
 * that names no sector takes its whole track.
 */
void blocks_print(struct block_list *blocks, const struct defect_list *list,
		  const struct wd_geometry *geometry, FILE *stream);

/* ondisk.c: the lists of bad sectors that operating systems keep */

struct disk_lists {
	/* The caller sets these. */
	const struct wd_geometry *geometry;
	struct source source;
	struct defect_list *list;

	unsigned int nr_tables; /* of bad144 */
	unsigned int nr_volumes; /* of FAT */
	unsigned int nr_missing; /* FAT sectors with no readable copy */
};

/* Add the sectors of any bad144 table and of any FAT's bad clusters. */
int disk_lists_read(struct disk_lists *lists, struct layout *layout,
		    struct problem *problem);

/* label/: a drive's defect label, as its owner typed it */

#define LABEL_MAX_BYTES	  (1024 * 1024UL)
#define LABEL_MAX_LINES	  50000 /* that are not empty */
#define LABEL_MAX_DEFECTS 50000
#define LABEL_MAX_COLUMNS 11

/* What the columns hold, from the left: a string of enum field. */
struct label_order {
	char fields[LABEL_MAX_COLUMNS + 1];
};

enum line_kind {
	LINE_COMMENT, /* or a rule */
	LINE_TITLE, /* words that list no defect */
	LINE_HEADING, /* CYL HD BFI */
	LINE_ROW, /* 87 2 4410 */
	LINE_PAIRS, /* CYL 87 HD 2 */
	LINE_COLUMN, /* CYL 87 403 771 */
};

struct label_line {
	char *text;
	u32 number;
	enum line_kind kind;
	struct label_order order; /* empty on a comment or a title */
};

struct label {
	const char *name;
	struct label_line *lines;
	size_t nr_lines;
	struct defect_list
		defects; /* as listed; each has its cylinder's line */
	struct label_order inferred; /* if there was no heading */
};

/*
 * Refuses what lies outside @geometry, which may be unset, and whatever could
 * be read in two ways. Call label_free() after success.
 */
int label_read(struct label *label, const char *path,
	       const struct wd_geometry *geometry, struct problem *problem);
int label_parse(struct label *label, struct text *text,
		const struct wd_geometry *geometry, struct problem *problem);
void label_free(struct label *label);

/* "cylinder, head, byte". Returns @text. */
#define ORDER_TEXT_SIZE 200
const char *label_order_text(const struct label_order *order,
			     char text[ORDER_TEXT_SIZE]);

#endif
