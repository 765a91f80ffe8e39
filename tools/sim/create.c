// SPDX-License-Identifier: GPL-2.0-only
/* Make a wdsim file. It gets its name only when it is whole. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/drives/drives.h"
#include "sim/disk.h"

#define DEFAULT_INTERLEAVE 3

static int find_card(const char *name, struct wdsim_error *error)
{
	for (int i = 0; i < NR_CARDS; i++)
		if (!strcasecmp(name, sim_cards[i].name))
			return i;
	return sim_refuse(
		error,
		"no card is named '%s'; there are wd1002, wd1003, wd1006 and wd1006-rll",
		name);
}

static int choose_drive(struct header *header,
			const struct wdsim_options *options,
			struct wdsim_error *error)
{
	struct wdsim_geometry *geometry = &header->geometry;
	const struct drive_type *type = NULL;
	char nearest[DRIVE_SUGGESTION_SIZE];

	*geometry = options->geometry;
	if (options->drive) {
		type = drive_find(options->drive);
		if (!type)
			return sim_refuse(
				error,
				"no drive is named '%s'%s; 'wdtool drives' lists them",
				options->drive,
				drive_suggest(options->drive, nearest));
		*geometry = (struct wdsim_geometry){ type->cylinders,
						     type->heads,
						     type->sectors };
	}
	if (!geometry->cylinders || geometry->cylinders > MAX_CYLINDERS ||
	    !geometry->heads || geometry->heads > MAX_HEADS ||
	    !geometry->sectors || geometry->sectors > WDSIM_MAX_SLOTS)
		return sim_refuse(
			error,
			"a drive has 1 to %d cylinders, 1 to %d heads and 1 to %d sectors, not %u,%u,%u",
			MAX_CYLINDERS, MAX_HEADS, WDSIM_MAX_SLOTS,
			geometry->cylinders, geometry->heads,
			geometry->sectors);
	header->mechanics = sim_mechanics(type, geometry->cylinders);
	return 0;
}

static int choose_card(struct header *header, const char *name,
		       struct wdsim_error *error)
{
	int card = WD1003;

	if (name)
		card = find_card(name, error);
	else if (header->geometry.sectors >
		 sim_slots_that_fit(MFM, sim_cards[WD1003].least_gap))
		card = WD1006_RLL;
	if (card < 0)
		return -1;
	header->card = card;
	return 0;
}

/* This follows the switches, since they say how a card formats. */
static int choose_format(struct wdsim *disk,
			 const struct wdsim_options *options,
			 struct wdsim_error *error)
{
	const char *by = options->formatted_by;
	bool foreign = by && !strcasecmp(by, "other");
	int kind = by && !foreign ? find_card(by, error) :
				    (int)disk->header->card;
	unsigned int sectors = disk->header->geometry.sectors;
	struct first_format *first = &disk->header->first;
	const struct card_type *card;

	if (kind < 0)
		return -1;
	card = &sim_cards[kind];
	first->gap = sim_gap(disk, card, sectors);
	if (sectors > sim_slots_that_fit(card->coding, first->gap))
		return sim_refuse(error,
				  "a %s fits %u sectors on a track, not %u",
				  card->name,
				  sim_slots_that_fit(card->coding, first->gap),
				  sectors);
	if (options->interleave > 1 && options->interleave >= sectors)
		return sim_refuse(
			error,
			"the interleave must be less than the %u sectors of a track",
			sectors);
	if (options->skew >= sectors || options->cylinder_skew >= sectors)
		return sim_refuse(
			error,
			"a skew must be less than the %u sectors of a track",
			sectors);
	if (!options->blank)
		first->coding = foreign ? FOREIGN : card->coding;
	first->head_mask = card->buffered ?
				   (1U << sim_number(disk, SW_HEAD_BITS)) - 1 :
				   7;
	first->interleave = options->interleave ?: DEFAULT_INTERLEAVE;
	first->skew = options->skew;
	first->cylinder_skew = options->cylinder_skew;
	return 0;
}

static int copy_image(struct wdsim *disk, FILE *image, const char *path,
		      struct wdsim_error *error)
{
	static const uint8_t zeros[WDSIM_SECTOR_BYTES];
	struct wdsim_geometry geometry = disk->header->geometry;
	uint32_t total = geometry.cylinders * geometry.heads * geometry.sectors;

	for (uint32_t lba = 0; lba < total; lba++) {
		uint32_t track = lba / geometry.sectors;
		uint8_t data[WDSIM_SECTOR_BYTES] = { 0 };
		size_t got = fread(data, 1, sizeof(data), image);

		/* Zeros stay holes in the file. */
		if (memcmp(data, zeros, sizeof(data)) != 0)
			wdsim_put_data(disk, track / geometry.heads,
				       track % geometry.heads,
				       lba % geometry.sectors +
					       wdsim_first_sector(disk),
				       data);
		if (got < sizeof(data))
			return ferror(image) ? sim_fail(error, "read", path) :
					       0;
	}
	if (fgetc(image) != EOF)
		return sim_refuse(
			error,
			"%s is larger than the drive, which holds %u bytes",
			path, total * WDSIM_SECTOR_BYTES);
	return 0;
}

static int load_image(struct wdsim *disk, const char *path,
		      struct wdsim_error *error)
{
	FILE *image = fopen(path, "rbe");
	int result;

	if (!image)
		return sim_fail(error, "open", path);
	result = copy_image(disk, image, path, error);
	fclose(image);
	return result;
}

static int fill_in(const char *path, const struct wdsim_options *options,
		   struct wdsim_error *error)
{
	struct wdsim *disk = wdsim_open(path, WDSIM_CHANGE, error);
	bool failed;

	if (!disk)
		return -1;
	failed = wdsim_set(disk, options->switches ?: "", error) ||
		 choose_format(disk, options, error) ||
		 (options->image && load_image(disk, options->image, error)) ||
		 wdsim_add_faults(disk, options->faults ?: "", error);
	wdsim_close(disk);
	return failed ? -1 : 0;
}

static int build(const char *path, const struct header *header,
		 const struct wdsim_options *options, struct wdsim_error *error)
{
	int result = 0;
	char *draft;
	int fd;

	if (asprintf(&draft, "%s.%d.new", path, (int)getpid()) < 0)
		return sim_fail(error, "create", path);
	fd = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
	if (fd < 0 || write(fd, header, sizeof(*header)) != sizeof(*header) ||
	    ftruncate(fd, (off_t)sim_faults_offset(header)))
		result = sim_fail(error, "create", path);
	if (!result)
		result = fill_in(draft, options, error);
	if (!result && rename(draft, path))
		result = sim_fail(error, "create", path);
	if (fd >= 0) {
		close(fd);
		if (result)
			unlink(draft);
	}
	free(draft);
	return result;
}

/* Swapped arguments must not overwrite a disk image. */
static int claim_old_file(int fd, const char *path, struct wdsim_error *error)
{
	char magic[sizeof(FILE_MAGIC) - 1] = "";
	struct stat st;

	if (fstat(fd, &st))
		return sim_fail(error, "read", path);
	if (!S_ISREG(st.st_mode) ||
	    (st.st_size && (read(fd, magic, sizeof(magic)) < 0 ||
			    memcmp(magic, FILE_MAGIC, sizeof(magic)) != 0)))
		return sim_refuse(
			error,
			"%s exists and is not a wdsim file, so it was left alone",
			path);
	return sim_lock(fd, path, error);
}

int wdsim_create(const char *path, const struct wdsim_options *options,
		 struct wdsim_error *error)
{
	struct header header = {
		.version = FILE_VERSION,
		.seed = options->seed,
		.random = options->seed,
		.from_sector_0 = options->from_sector_0,
		.other_size = options->other_size,
	};
	int old, result = 0;

	memcpy(header.magic, FILE_MAGIC, sizeof(header.magic));
	if (options->blank && options->image)
		return sim_refuse(error, "a blank drive cannot hold an image");
	if (choose_drive(&header, options, error) ||
	    choose_card(&header, options->card, error))
		return -1;

	old = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	if (old >= 0)
		result = claim_old_file(old, path, error);
	else if (errno != ENOENT)
		return sim_fail(error, "replace", path);
	if (!result)
		result = build(path, &header, options, error);
	if (old >= 0)
		close(old);
	return result;
}
