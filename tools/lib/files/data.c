// SPDX-License-Identifier: GPL-2.0-only
/* The bytes of one file: which are missing or guessed, and copying them out. */
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/files/listing.h"

#define COPY_SECTORS 64

static u64 bytes_of(u32 nr_sectors)
{
	return (u64)nr_sectors * WD_SECTOR_SIZE;
}

static u64 within(const struct file *file, u32 sector)
{
	return bytes_of(sector) < file->size ? bytes_of(sector) : file->size;
}

/* @from and @to are sectors of the file. */
static bool add_range(struct file_data *data, const struct file *file, u32 from,
		      u32 to, bool guessed)
{
	u32 offset = within(file, from), length = within(file, to) - offset;
	struct byte_range *last = data->nr_ranges ?
					  &data->ranges[data->nr_ranges - 1] :
					  NULL;

	if (guessed)
		data->nr_guessed += to - from;
	if (!length)
		return true;
	if (last && last->guessed == guessed &&
	    last->offset + last->length == offset) {
		last->length += length;
		return true;
	}
	if (!last || data->nr_ranges == data->room) {
		last = realloc(data->ranges,
			       (2 * data->room + 4) * sizeof(*last));
		if (!last)
			return false;
		data->ranges = last;
		data->room = 2 * data->room + 4;
	}
	data->ranges[data->nr_ranges++] = (struct byte_range){ offset, length,
							       guessed };
	return true;
}

static bool judge_extent(const struct rescued *rescued, const struct file *file,
			 const struct extent *extent, bool doubtful,
			 struct file_data *data)
{
	u32 i, at = extent->offset;

	if (extent->kind == EXTENT_HOLE)
		return !doubtful ||
		       add_range(data, file, at, at + extent->nr_sectors, true);
	for (i = 0; i < extent->nr_sectors; i++, at++) {
		enum presence presence = rescued_presence(rescued,
							  extent->lba + i);

		data->nr_missing += presence >= SECTOR_READING;
		if ((presence != SECTOR_GOOD || doubtful ||
		     extent->kind == EXTENT_GUESSED) &&
		    !add_range(data, file, at, at + 1,
			       presence != SECTOR_MISSING))
			return false;
	}
	return true;
}

/* The sectors from @from to @to have no known place. */
static bool add_lost(struct file_data *data, const struct file *file, u32 from,
		     u32 to)
{
	if (from >= to)
		return true;
	data->nr_missing += to - from;
	return add_range(data, file, from, to, false);
}

bool data_judge(const struct rescued *rescued, const struct volume *volume,
		const struct file *file, struct file_data *data)
{
	bool doubtful = file->doubtful || volume->doubtful;
	u32 at = 0,
	    end = (file->size + (u64)WD_SECTOR_SIZE - 1) / WD_SECTOR_SIZE;
	size_t i;

	*data = (struct file_data){ .broken = file->broken };
	if (file->text)
		return !doubtful || add_range(data, file, 0, end, true);
	if (file->kind == FILE_UNKNOWN)
		data->nr_missing = 1;
	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];

		if (extent->kind == EXTENT_INDEX)
			continue;
		if (!add_lost(data, file, at, extent->offset) ||
		    !judge_extent(rescued, file, extent, doubtful, data))
			return false;
		at = extent->offset + extent->nr_sectors;
	}
	return add_lost(data, file, at, end);
}

void data_free(struct file_data *data)
{
	free(data->ranges);
	free(data->target);
	free(data->extracted);
}

static void read_best(struct rescued *rescued, u32 lba, u8 *sector)
{
	if (!rescued_read(rescued, lba, sector) &&
	    !rescued_guess(rescued, lba, sector))
		memset(sector, 0, WD_SECTOR_SIZE);
}

static bool holds_data(const struct extent *extent)
{
	return extent->kind == EXTENT_DATA || extent->kind == EXTENT_GUESSED;
}

struct file_copy {
	struct listing *listing;
	const struct listed_file *listed;
	int fd;
	SHA2_CTX hash;
	bool hashing;
	u64 done; /* bytes */
};

/* A small volume can hold many files of 4 GiB that are all holes. */
static void skip_to(struct file_copy *copy, u64 offset)
{
	static const u8 zeros[4096];
	u64 left = offset - copy->done, count;

	copy->hashing &= left <= copy->listing->zeros_left;
	for (; copy->hashing && left; left -= count) {
		count = left < sizeof(zeros) ? left : sizeof(zeros);
		SHA256Update(&copy->hash, zeros, count);
		copy->listing->zeros_left -= count;
	}
	copy->done = offset;
}

static int copy_extent(struct file_copy *copy, const struct extent *extent,
		       struct problem *problem)
{
	const struct file *file = copy->listed->file;
	u8 bytes[COPY_SECTORS * WD_SECTOR_SIZE];
	u32 done = 0, count;
	size_t size;

	skip_to(copy, bytes_of(extent->offset));
	while (done < extent->nr_sectors) {
		for (count = 0;
		     count < COPY_SECTORS && done < extent->nr_sectors; count++)
			read_best(copy->listing->rescued, extent->lba + done++,
				  bytes + bytes_of(count));
		size = within(file, extent->offset + done) - copy->done;
		SHA256Update(&copy->hash, bytes, size);
		if (copy->fd >= 0 &&
		    write_at(copy->fd, copy->listed->data.extracted, bytes,
			     size, (off_t)copy->done, problem))
			return -1;
		copy->done += size;
	}
	return 0;
}

int data_copy(struct listing *listing, struct listed_file *listed, int fd,
	      struct problem *problem)
{
	struct file_copy copy = {
		.listing = listing, .listed = listed, .fd = fd, .hashing = true
	};
	const struct file *file = listed->file;
	size_t i;

	SHA256Init(&copy.hash);
	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];

		if (extent->kind == EXTENT_HOLE)
			skip_to(&copy,
				within(file,
				       extent->offset + extent->nr_sectors));
		else if (holds_data(extent) &&
			 copy_extent(&copy, extent, problem))
			return -1;
	}
	/* A damaged entry can claim far more than its volume could hold. */
	if (!file->broken ||
	    file->size <= bytes_of(listed->volume->partition->nr_sectors))
		skip_to(&copy, file->size);
	if (fd >= 0 && ftruncate(fd, (off_t)copy.done))
		return cannot_write(listed->data.extracted, problem);
	if (copy.hashing)
		SHA256End(&copy.hash, listed->data.sha256);
	return 0;
}

char *data_link_target(struct rescued *rescued, const struct file *file)
{
	u8 text[PATH_MAX] = { 0 };
	size_t i;
	u32 at;

	if (file->size >= sizeof(text))
		return NULL;
	if (file->text)
		memcpy(text, file->text, file->size);
	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];

		for (at = 0; holds_data(extent) && at < extent->nr_sectors;
		     at++)
			read_best(rescued, extent->lba + at,
				  text + bytes_of(extent->offset + at));
	}
	return *text ? strndup((char *)text, file->size) : NULL;
}
