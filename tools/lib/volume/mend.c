// SPDX-License-Identifier: GPL-2.0-only
/* Writing the partition tables that would list the volumes a search has found. */
#include "lib/volume/tables.h"

struct table_repair {
	const struct layout *layout;
	const struct source *source, *guesses;
	const struct mender *mender;
	u32 cylinder; /* sectors */
	const struct partition *extended; /* if the first table lists one */
};

/* Its table lies one track before it. */
static bool is_logical(const struct table_repair *repair,
		       const struct partition *partition)
{
	if (partition->kind != PARTITION_FOUND || partition->nested)
		return partition->kind == PARTITION_LOGICAL;
	if (repair->extended)
		return true;
	return partition->number > NR_ENTRIES &&
	       partition->start % repair->cylinder ==
		       repair->mender->geometry.sectors;
}

static const struct partition *next_logical(const struct table_repair *repair,
					    u32 after)
{
	const struct partition *next = NULL,
			       *other = repair->layout->partitions;

	for (;
	     other < repair->layout->partitions + repair->layout->nr_partitions;
	     other++)
		if (is_logical(repair, other) && other->start > after &&
		    (!next || other->start < next->start))
			next = other;
	return next;
}

static u32 table_of(const struct table_repair *repair,
		    const struct partition *logical)
{
	u32 before = repair->mender->geometry.sectors;

	if (logical->kind == PARTITION_LOGICAL)
		return logical->table_lba;
	if (repair->extended && logical == next_logical(repair, 0))
		return repair->extended->start;
	return logical->start > before ? logical->start - before : 0;
}

/* A file system may end short of its partition, which ends with a cylinder. */
static struct partition rounded(const struct table_repair *repair,
				const struct partition *partition)
{
	struct partition longer = *partition;
	u32 end = partition_end(partition),
	    spare = (repair->cylinder - end % repair->cylinder) %
		    repair->cylinder;
	unsigned int i;

	for (i = 0; i < repair->layout->nr_partitions; i++)
		if (repair->layout->partitions[i].start - end < spare)
			return longer;
	if ((u64)end + spare <= repair->mender->nr_sectors)
		longer.nr_sectors += spare;
	return longer;
}

/* From the table of @first to the end of @last. */
static struct partition extended_over(const struct table_repair *repair,
				      const struct partition *first,
				      const struct partition *last)
{
	struct partition longer = rounded(repair, last);
	u32 start = table_of(repair, first);

	return (struct partition){ .type = TYPE_EXTENDED,
				   .start = start,
				   .nr_sectors = partition_end(&longer) -
						 start };
}

/* Keep what there is of the boot program. */
static void start_table(const struct table_repair *repair, u32 lba, u8 *sector)
{
	if (!source_read(repair->source, lba, sector) &&
	    !source_read(repair->guesses, lba, sector))
		memset(sector, 0, WD_SECTOR_SIZE);
	memset(sector + table_entry_offset(0), 0,
	       table_entry_offset(NR_ENTRIES) - table_entry_offset(0));
	put_le16(sector + SIGNATURE_OFFSET, SIGNATURE);
}

static void put_entry(const struct table_repair *repair, u8 *sector, int slot,
		      const struct partition *partition, u32 base)
{
	partition_put(sector + table_entry_offset(slot), partition, base,
		      &repair->mender->geometry);
}

static void mend_chain(const struct table_repair *repair)
{
	const struct partition *first = next_logical(repair, 0), *logical,
			       *next;
	u8 sector[WD_SECTOR_SIZE];
	struct partition entry;

	for (logical = first; logical; logical = next) {
		u32 lba = table_of(repair, logical);

		next = next_logical(repair, logical->start);
		if (!lba || (source_read(repair->source, lba, sector) &&
			     table_is_in(sector) &&
			     table_parse_entry(sector, 0, lba, &entry)))
			continue;
		start_table(repair, lba, sector);
		entry = rounded(repair, logical);
		put_entry(repair, sector, 0, &entry, lba);
		if (next) {
			entry = extended_over(repair, next, next);
			put_entry(repair, sector, 1, &entry,
				  table_of(repair, first));
		}
		repair->mender->put(repair->mender->context, lba, sector,
				    MEND_TABLE);
	}
}

/* Past four, entries go where AST and NEC DOS have them. */
static void add_primary(const struct table_repair *repair, u8 *sector,
			int count, const struct partition *partition)
{
	if (count >= NR_ENTRIES + EXTRA_NR_ENTRIES)
		return;
	if (count == NR_ENTRIES) {
		memset(sector + EXTRA_MARKER_OFFSET, 0,
		       table_entry_offset(0) - EXTRA_MARKER_OFFSET);
		put_le16(sector + EXTRA_MARKER_OFFSET, EXTRA_MARKER);
	}
	put_entry(repair, sector,
		  count < NR_ENTRIES ? count : NR_ENTRIES - 1 - count,
		  partition, 0);
}

static void mend_first_table(const struct table_repair *repair)
{
	const struct partition *partition = repair->layout->partitions,
			       *last = NULL;
	u8 sector[WD_SECTOR_SIZE];
	struct partition entry;
	int count = 0;

	start_table(repair, 0, sector);
	for (; partition <
	       repair->layout->partitions + repair->layout->nr_partitions;
	     partition++) {
		if (is_logical(repair, partition)) {
			last = partition;
		} else if (!partition->nested) {
			entry = rounded(repair, partition);
			entry.active = !count;
			add_primary(repair, sector, count++, &entry);
		}
	}
	if (last) {
		entry = extended_over(repair, next_logical(repair, 0), last);
		add_primary(repair, sector, count, &entry);
	}
	repair->mender->put(repair->mender->context, 0, sector, MEND_TABLE);
}

void layout_mend(const struct layout *layout, const struct source *source,
		 const struct source *guesses, const struct mender *mender)
{
	struct table_repair repair = {
		layout,
		source,
		guesses,
		mender,
		mender->geometry.heads * mender->geometry.sectors,
		NULL,
	};
	unsigned int i = layout->nr_partitions;

	while (i--)
		if (layout->partitions[i].kind == PARTITION_EXTENDED)
			repair.extended = &layout->partitions[i];
	if (layout->nr_partitions &&
	    layout->partitions[0].kind == PARTITION_FOUND)
		mend_first_table(&repair);
	if (layout->nr_partitions &&
	    layout->partitions[0].kind != PARTITION_WHOLE_DISK)
		mend_chain(&repair);
}
