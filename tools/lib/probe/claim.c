// SPDX-License-Identifier: GPL-2.0-only
/* What the partition table, or else a boot sector, says of the drive. */
#include "lib/probe/search.h"

void search_read_table(struct search *search)
{
	const struct chs first = { 0, 0, 1 };
	struct layout *layout = &search->probe->layout;
	struct claim *claim = &search->claim;

	if (search->table_tried)
		return;
	search->table_tried = true;
	*layout = (struct layout){ 0 };
	*claim = (struct claim){ .at = first };
	if (search_read(search, first, search->first_sector))
		layout_parse(layout, search->first_sector);
	if (!layout->nr_partitions)
		return;
	claim->whole_disk = layout->partitions[0].kind == PARTITION_WHOLE_DISK;
	claim->basis = claim->whole_disk ? BASIS_BOOT_SECTOR :
					   BASIS_PARTITION_TABLE;
	claim->end = layout_end(layout);
	layout_shape(layout, &claim->shape.heads, &claim->shape.sectors);
}

/* Later partitioners write 255 heads into the table, whatever the drive. */
static void shape_from_partition(struct search *search, unsigned int cylinders)
{
	const struct wd_geometry geometry = geometry_plain(
		1, search->parameters.heads, search->parameters.sectors);
	u32 start = search->probe->layout.partitions[0].start;
	struct chs at = geometry_chs(&geometry, start);
	u8 sector[WD_SECTOR_SIZE];
	struct bpb bpb;

	if (at.cylinder <= search->base + cylinders &&
	    search_peek(search, at, sector) && bpb_parse(sector, &bpb) &&
	    bpb.heads && bpb.heads <= WD_MAX_HEADS && bpb.sectors_per_track)
		search->claim.shape = (struct cylinder_shape){
			bpb.heads, bpb.sectors_per_track
		};
}

static bool claim_boot_sector(struct search *search, struct chs at)
{
	struct cylinder_shape shape = search->parameters;
	u8 sector[WD_SECTOR_SIZE];
	struct wd_geometry geometry;
	struct bpb bpb;

	if (at.head >= shape.heads ||
	    search->asked_heads & ~search->live_heads & BIT(at.head) ||
	    !search_read(search, at, sector) || !bpb_parse(sector, &bpb))
		return false;
	/* A floppy's image in a file begins with a boot sector too. */
	if (at.cylinder && bpb.sectors_per_track != shape.sectors)
		return false;
	search->claim = (struct claim){ .basis = BASIS_BOOT_SECTOR, .at = at };
	if (bpb.heads && bpb.sectors_per_track)
		search->claim.shape = (struct cylinder_shape){
			bpb.heads, bpb.sectors_per_track
		};
	if (search_claim_possible(search))
		shape = search->claim.shape;
	geometry = geometry_plain(1, shape.heads, shape.sectors);
	search->claim.end = geometry_lba(&geometry, at) +
			    bpb_disk_sectors(&bpb);
	return true;
}

void search_read_claim(struct search *search, unsigned int cylinders)
{
	unsigned int cylinder = search->base ? search->base : 1;

	search_read_table(search);
	if (search->probe->layout.nr_partitions) {
		if (!search_claim_possible(search))
			shape_from_partition(search, cylinders);
		return;
	}
	/* DOS 3 and later; DOS 2; a partition or logical drive further in */
	if (search->claim.basis ||
	    claim_boot_sector(search, (struct chs){ 0, 1, 1 }) ||
	    claim_boot_sector(search, (struct chs){ 0, 0, 2 }))
		return;
	for (; cylinder < search->base + cylinders; cylinder++)
		if (claim_boot_sector(search, (struct chs){ cylinder, 0, 1 }) ||
		    claim_boot_sector(search, (struct chs){ cylinder, 1, 1 }))
			return;
}

bool search_claim_possible(const struct search *search)
{
	struct cylinder_shape shape = search->claim.shape;

	return shape.heads && shape.heads <= WD_MAX_HEADS &&
	       shape.sectors <= WD_MAX_SECTORS;
}

bool search_claim_fits(const struct search *search)
{
	return same_shape(search->claim.shape, probe_shape(search->probe));
}

const char *search_layout_name(const struct search *search)
{
	return search->claim.basis == BASIS_BOOT_SECTOR ? "the boot sector" :
							  "the partition table";
}
