// SPDX-License-Identifier: GPL-2.0-only
/* The figures in a FAT boot sector. */
#include "lib/volume/volume.h"

#define EXTENDED_SIGNATURE 0x29 /* of DOS 4 and later */

const char *const bpb_origin_names[NR_BPB_ORIGINS] = {
	[BPB_READ] = "read",
	[BPB_INFERRED] = "inferred",
	[BPB_GUESSED] = "guessed",
};

static bool power_of_two(unsigned int value)
{
	return value && !(value & (value - 1));
}

/* Before DOS 3.31 the bytes from 30 on are boot code. */
static bool has_long_fields(const u8 *sector)
{
	return !get_le16(sector + 19) || sector[38] == EXTENDED_SIGNATURE;
}

bool bpb_parse(const u8 *sector, struct bpb *bpb)
{
	*bpb = (struct bpb){
		.bytes_per_sector = get_le16(sector + 11),
		.sectors_per_cluster = sector[13],
		.reserved_sectors = get_le16(sector + 14),
		.nr_fats = sector[16],
		.root_entries = get_le16(sector + 17),
		.total_sectors = get_le16(sector + 19),
		.sectors_per_fat = get_le16(sector + 22),
		.sectors_per_track = get_le16(sector + 24),
		.heads = get_le16(sector + 26),
		.media = sector[21],
		.hidden_sectors = get_le16(sector + 28),
	};
	memcpy(bpb->oem, sector + 3, sizeof(bpb->oem) - 1);
	if (!bpb->total_sectors)
		bpb->total_sectors = get_le32(sector + 32);
	if (has_long_fields(sector))
		bpb->hidden_sectors = get_le32(sector + 28);

	/* Makers' DOS 2 and 3 got past 32 MB with larger logical sectors. */
	return power_of_two(bpb->bytes_per_sector) &&
	       bpb->bytes_per_sector >= WD_SECTOR_SIZE &&
	       bpb->bytes_per_sector <= 8192 &&
	       power_of_two(bpb->sectors_per_cluster) &&
	       bpb->reserved_sectors && bpb->nr_fats >= 1 &&
	       bpb->nr_fats <= 2 && bpb->root_entries && bpb->sectors_per_fat &&
	       bpb->media >= 0xf0 && bpb->total_sectors &&
	       bpb->total_sectors < BIT(27);
}

void bpb_put(u8 *sector, const struct bpb *bpb)
{
	bool large = bpb->total_sectors > 0xffff;
	bool long_fields = large || bpb->hidden_sectors > 0xffff ||
			   has_long_fields(sector);

	put_le16(sector + 11, bpb->bytes_per_sector);
	sector[13] = bpb->sectors_per_cluster;
	put_le16(sector + 14, bpb->reserved_sectors);
	sector[16] = bpb->nr_fats;
	put_le16(sector + 17, bpb->root_entries);
	put_le16(sector + 19, large ? 0 : bpb->total_sectors);
	sector[21] = bpb->media;
	put_le16(sector + 22, bpb->sectors_per_fat);
	put_le16(sector + 24, bpb->sectors_per_track);
	put_le16(sector + 26, bpb->heads);
	put_le16(sector + 28, bpb->hidden_sectors);
	if (long_fields) {
		put_le32(sector + 28, bpb->hidden_sectors);
		put_le32(sector + 32, large ? bpb->total_sectors : 0);
	}
}

u32 bpb_disk_sectors(const struct bpb *bpb)
{
	return bpb->total_sectors * (bpb->bytes_per_sector / WD_SECTOR_SIZE);
}

bool layout_read_bpb(struct partition *partition, const struct source *source)
{
	u8 sector[WD_SECTOR_SIZE];

	if (!partition->has_bpb && !partition_is_container(partition))
		partition->has_bpb = source_read(source, partition->start,
						 sector) &&
				     bpb_parse(sector, &partition->bpb);
	return partition->has_bpb;
}
