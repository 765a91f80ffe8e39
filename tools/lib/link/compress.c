// SPDX-License-Identifier: GPL-2.0-only
/* Sector data as it crosses the link. */
#define ZLIB_CONST
#include <zlib.h>

#include "lib/base/base.h"
#include "lib/link/codec.h"

/* A window of one RLL track, in 96 KB of state, at a level a 486 can afford. */
#define LEVEL	    4
#define WINDOW_BITS 14
#define MEM_LEVEL   6

enum method {
	STORED,
	DEFLATED
};

/* Over the sectors themselves, so that it also checks this file's code. */
static u32 checksum(u64 sectors, void *track)
{
	unsigned int sector;
	u32 crc = 0;

	wd_for_each_sector(sector, sectors)
		crc = crc32(crc, wd_sector_data(track, sector), WD_SECTOR_SIZE);
	return crc;
}

/* Fails, and leaves @out where it was, if that saves nothing. */
static bool put_deflated(struct writer *out, u64 sectors, void *track)
{
	size_t room = (size_t)wd_count_bits(sectors) * WD_SECTOR_SIZE;
	z_stream z = { .next_out = out->at + 1, .avail_out = room };
	unsigned int sector;
	bool fits;

	if (!sectors || room >= out->left ||
	    deflateInit2(&z, LEVEL, Z_DEFLATED, -WINDOW_BITS, MEM_LEVEL,
			 Z_DEFAULT_STRATEGY) != Z_OK)
		return false;
	wd_for_each_sector(sector, sectors) {
		z.next_in = wd_sector_data(track, sector);
		z.avail_in = WD_SECTOR_SIZE;
		deflate(&z, Z_NO_FLUSH);
	}
	fits = z.avail_out && deflate(&z, Z_FINISH) == Z_STREAM_END;
	deflateEnd(&z);
	if (fits) {
		put_number(out, DEFLATED);
		out->at += z.total_out;
		out->left -= z.total_out;
	}
	return fits;
}

void put_sectors(struct writer *out, u64 sectors, void *track)
{
	unsigned int sector;
	u64 fills = 0;

	wd_for_each_sector(sector, sectors)
		if (bytes_repeat(wd_sector_data(track, sector), WD_SECTOR_SIZE,
				 1))
			fills |= WD_SECTOR_BIT(sector);
	put_fixed(out, checksum(sectors, track), 4);
	put_number(out, fills);
	wd_for_each_sector(sector, fills)
		put_bytes(out, wd_sector_data(track, sector), 1);

	if (put_deflated(out, sectors & ~fills, track))
		return;
	put_number(out, STORED);
	wd_for_each_sector(sector, sectors & ~fills)
		put_bytes(out, wd_sector_data(track, sector), WD_SECTOR_SIZE);
}

static bool inflate_sectors(z_stream *z, u64 sectors, void *track)
{
	unsigned int sector;
	u8 excess;

	wd_for_each_sector(sector, sectors) {
		z->next_out = wd_sector_data(track, sector);
		z->avail_out = WD_SECTOR_SIZE;
		if (inflate(z, Z_NO_FLUSH) < 0 || z->avail_out)
			return false;
	}
	z->next_out = &excess;
	z->avail_out = 1;
	return inflate(z, Z_NO_FLUSH) == Z_STREAM_END && z->avail_out;
}

static void get_deflated(struct reader *in, u64 sectors, void *track)
{
	z_stream z = { .next_in = in->at, .avail_in = in->left };

	if (inflateInit2(&z, -WINDOW_BITS) != Z_OK ||
	    !inflate_sectors(&z, sectors, track))
		in->bad = true;
	in->at = z.next_in;
	in->left = z.avail_in;
	inflateEnd(&z);
}

void get_sectors(struct reader *in, u64 sectors, void *track)
{
	u32 crc = get_fixed(in, 4);
	u64 fills = get_number(in, sectors);
	unsigned int sector;

	if (fills & ~sectors)
		in->bad = true;
	if (in->bad)
		return;
	wd_for_each_sector(sector, fills)
		memset(wd_sector_data(track, sector), get_fixed(in, 1),
		       WD_SECTOR_SIZE);

	if (get_number(in, DEFLATED) == DEFLATED)
		get_deflated(in, sectors & ~fills, track);
	else
		wd_for_each_sector(sector, sectors & ~fills)
			get_bytes(in, wd_sector_data(track, sector),
				  WD_SECTOR_SIZE);
	if (crc != checksum(sectors, track))
		in->bad = true;
}
