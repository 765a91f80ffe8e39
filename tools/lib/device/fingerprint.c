// SPDX-License-Identifier: GPL-2.0-only
/* Knowing a drive again by what some of its sectors hold. */
#include <zlib.h>

#include "lib/device/device.h"

/* Of the patterns that formatters and disk tests leave. */
#define MAX_FILL_PERIOD 4

u32 sector_crc(const u8 *sector)
{
	return crc32(0, sector, WD_SECTOR_SIZE);
}

bool sector_is_distinctive(const u8 *sector)
{
	unsigned int period;

	for (period = 1; period <= MAX_FILL_PERIOD; period++)
		if (bytes_repeat(sector, WD_SECTOR_SIZE, period))
			return false;
	return true;
}

void fingerprint_add(struct fingerprint *print,
		     const struct wd_geometry *geometry, struct chs at, u32 crc)
{
	print->geometry = *geometry;
	print->cylinder = at.cylinder;
	print->head = at.head;
	print->sectors |= WD_SECTOR_BIT(at.sector);
	print->crcs[at.sector] = crc;
}

struct wd_op fingerprint_op(const struct fingerprint *print)
{
	return (struct wd_op){
		.code = WD_OP_READ,
		.policy = WD_POLICY_GENTLE,
		.geometry = print->geometry,
		.cylinder = print->cylinder,
		.head = print->head,
		.sectors = print->sectors,
	};
}

enum match fingerprint_match(const struct fingerprint *print,
			     const struct wd_op *op, void *track,
			     unsigned int *sector)
{
	enum match match = MATCH_UNKNOWN;

	wd_for_each_sector(*sector, print->sectors) {
		if (!wd_result_good(&op->result[*sector]))
			continue;
		if (sector_crc(wd_sector_data(track, *sector)) !=
		    print->crcs[*sector])
			return MATCH_DIFFERENT;
		match = MATCH_SAME;
	}
	return match;
}
