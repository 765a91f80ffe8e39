// SPDX-License-Identifier: GPL-2.0-only
/* One pass over an image's files: judging each, extracting it, and printing it. */
#include <blkid.h>
#include <stdlib.h>
#include <time.h>

#include "lib/files/listing.h"

#define MAX_HASHED_ZEROS (1ULL << 30)
#define TYPE_LINUX_SWAP	 0x82
#define TYPE_BSD_SWAP	 1

const char *const file_state_names[NR_FILE_STATES] = {
	[STATE_WHOLE] = "whole",
	[STATE_GUESSED] = "guessed",
	[STATE_DAMAGED] = "damaged",
	[STATE_DELETED] = "deleted",
	[STATE_OVERWRITTEN] = "overwritten",
};

struct files_pass {
	struct listing listing;
	struct printer printers[2]; /* the list, and the manifest */
	unsigned int nr_printers;
	struct extraction *extraction;
	struct file_data **inodes; /* of this volume, for further names */
	bool failed;
	struct problem *problem;
};

/* DOS keeps the time on the wall, and TZ says where that wall was. */
static int64_t time_of(const struct volume *volume, const struct file *file)
{
	time_t seconds = file->mtime;
	struct tm wall;

	if (file->mtime == NO_TIME || !volume->local_time ||
	    !gmtime_r(&seconds, &wall))
		return file->mtime;
	wall.tm_isdst = -1;
	return mktime(&wall);
}

static enum file_state state_of(const struct listed_file *listed)
{
	const struct file *file = listed->file;

	if (file->deleted)
		return file->overwritten ? STATE_OVERWRITTEN : STATE_DELETED;
	if (listed->data.nr_missing)
		return STATE_DAMAGED;
	if (listed->data.nr_guessed || listed->data.broken || file->doubtful ||
	    listed->volume->doubtful)
		return STATE_GUESSED;
	return STATE_WHOLE;
}

static int examine(struct files_pass *pass, struct listed_file *listed)
{
	struct listing *listing = &pass->listing;
	const struct file *file = listed->file;

	if (!data_judge(listing->rescued, listed->volume, file, &listed->data))
		return out_of_memory(pass->problem);
	if (file->kind == FILE_SYMLINK)
		listed->data.target = data_link_target(listing->rescued, file);
	if (pass->extraction)
		return extract_file(pass->extraction, listing, listed, NULL,
				    pass->problem);
	if (listing->options->format == LISTING_DFXML &&
	    file->kind == FILE_REGULAR && !file->overwritten)
		return data_copy(listing, listed, -1, pass->problem);
	return 0;
}

static void print(struct files_pass *pass, struct listed_file *listed)
{
	struct listing *listing = &pass->listing;
	unsigned int i;

	listed->state = state_of(listed);
	if (listed->file->kind != FILE_DIRECTORY)
		listing->counts[listed->state]++;
	else
		listing->nr_directories++;
	for (i = 0; i < pass->nr_printers; i++)
		pass->printers[i].file(&pass->printers[i], listed);
}

/* A doubtful entry may name the wrong inode, whatever the first name did. */
static int list_again(struct files_pass *pass, struct listed_file *listed)
{
	const struct file_data *first = pass->inodes[listed->file->inode];
	struct byte_range all = { 0, listed->file->size, true };
	int err = 0;

	listed->data = *first;
	listed->data.extracted = NULL;
	if (listed->file->doubtful) {
		listed->data.ranges = &all;
		listed->data.nr_ranges = all.length != 0;
	}
	if (pass->extraction && first->extracted)
		err = extract_file(pass->extraction, &pass->listing, listed,
				   first->extracted, pass->problem);
	if (!err)
		print(pass, listed);
	free(listed->data.extracted);
	return err;
}

static int list_once(struct files_pass *pass, struct listed_file *listed)
{
	const struct file *file = listed->file;
	int err = examine(pass, listed);

	if (!err)
		print(pass, listed);
	if (!err && listed->volume->nr_inodes && file->kind != FILE_DIRECTORY &&
	    file->kind != FILE_UNKNOWN) {
		pass->inodes[file->inode] = allocate(1, sizeof(listed->data),
						     pass->problem);
		if (pass->inodes[file->inode]) {
			*pass->inodes[file->inode] = listed->data;
			return 0;
		}
		err = -1;
	}
	data_free(&listed->data);
	return err;
}

static void list_file(void *context, const struct volume *volume,
		      const struct file *file)
{
	struct files_pass *pass = context;
	struct listed_file listed = { .volume = volume, .file = file };

	if (pass->failed || file->kind == FILE_METADATA)
		return;
	listed.mtime = time_of(volume, file);
	pass->failed = (file->repeat ? list_again(pass, &listed) :
				       list_once(pass, &listed)) != 0;
}

static void list_volume(void *context, struct volume *volume)
{
	struct files_pass *pass = context;
	u32 i;

	if (pass->failed)
		return;
	pass->inodes = allocate(volume->nr_inodes + 1,
				sizeof(struct file_data *), pass->problem);
	pass->failed = !pass->inodes;
	if (pass->failed)
		return;
	volume->fs->walk(volume, list_file, pass);
	pass->listing.incomplete |= volume->incomplete || volume->doubtful;
	for (i = 0; i <= volume->nr_inodes; i++) {
		if (pass->inodes[i])
			data_free(pass->inodes[i]);
		free(pass->inodes[i]);
	}
	free(pass->inodes);
}

static void note_reader(void *context, struct volume *volume)
{
	struct listing *listing = context;

	listing->partitions[volume->partition - listing->layout.partitions]
		.reader = volume->name;
}

static void identify(const struct image *image, struct listed_partition *listed)
{
	const struct partition *partition = listed->partition;
	blkid_probe probe = blkid_new_probe();
	u32 end = partition_end(partition) < image->nr_sectors ?
			  partition_end(partition) :
			  image->nr_sectors;
	const char *value;

	if (probe && partition->start < end &&
	    !partition_is_container(partition) &&
	    !blkid_probe_set_device(
		    probe, image->fd,
		    image->start +
			    (blkid_loff_t)partition->start * WD_SECTOR_SIZE,
		    (blkid_loff_t)(end - partition->start) * WD_SECTOR_SIZE) &&
	    !blkid_do_safeprobe(probe)) {
		if (!blkid_probe_lookup_value(probe, "TYPE", &value, NULL))
			snprintf(listed->file_system,
				 sizeof(listed->file_system), "%s", value);
		if (!blkid_probe_lookup_value(probe, "LABEL", &value, NULL))
			snprintf(listed->label, sizeof(listed->label), "%s",
				 value);
	}
	blkid_free_probe(probe);
}

/* Xenix swaps on a division, which has no type to say so. */
static bool may_hold_files(const struct rescued *rescued,
			   const struct listed_partition *listed)
{
	const struct partition *partition = listed->partition;

	if (partition_is_container(partition))
		return false;
	if (*listed->file_system)
		return strcmp(listed->file_system, "swap") != 0;
	if (partition->kind == PARTITION_DIVISION)
		return rescued_presence(rescued, partition->start + 2) !=
			       SECTOR_GOOD ||
		       rescued_presence(rescued, partition->start + 3) !=
			       SECTOR_GOOD;
	return partition->type != (partition->kind == PARTITION_BSD ?
					   TYPE_BSD_SWAP :
					   TYPE_LINUX_SWAP);
}

static void find_partitions(struct listing *listing,
			    const struct source *source,
			    const struct salvage *salvage)
{
	struct layout *layout = &listing->layout;
	unsigned int i, nr_volumes;

	rescued_layout(listing->rescued, layout);
	nr_volumes = volumes_salvage(layout, source, salvage, note_reader,
				     listing);
	listing->incomplete = !nr_volumes || !layout->readable ||
			      layout->incomplete;
	if (!nr_volumes)
		notice("%s holds no file system that can be read",
		       listing->rescued->image.name);
	for (i = 0; i < layout->nr_partitions; i++) {
		struct listed_partition *listed = &listing->partitions[i];

		listed->partition = &layout->partitions[i];
		identify(&listing->rescued->image, listed);
		if (listed->reader || !may_hold_files(listing->rescued, listed))
			continue;
		listing->incomplete = true;
		notice("cannot read the files of partition %u: %s%s",
		       listed->partition->number,
		       *listed->file_system ? "it holds " :
					      "no file system shows there",
		       listed->file_system);
	}
}

static int list_all(struct files_pass *pass)
{
	struct listing *listing = &pass->listing;
	struct rescued *rescued = listing->rescued;
	const struct source source = { rescued_read, rescued };
	const struct salvage salvage = { { rescued_guess, rescued },
					 listing->options->deleted };
	unsigned int i;

	find_partitions(listing, &source, &salvage);
	for (i = 0; i < pass->nr_printers; i++)
		pass->printers[i].begin(&pass->printers[i], listing);
	volumes_salvage(&listing->layout, &source, &salvage, list_volume, pass);
	if (rescued->failed)
		*pass->problem = rescued->problem;
	if (pass->failed || rescued->failed)
		return -1;
	for (i = 0; i < pass->nr_printers; i++)
		pass->printers[i].end(&pass->printers[i], listing);
	return listing->incomplete || listing->counts[STATE_GUESSED] ||
			       listing->counts[STATE_DAMAGED] ?
		       STATUS_DAMAGED :
		       STATUS_OK;
}

/* The manifest gets its name last, so a directory without one is not finished. */
static int extract_all(struct files_pass *pass)
{
	const char *directory = pass->listing.options->directory;
	struct outfile manifest;
	int status = -1;
	char *name;

	if (asprintf(&name, "%s/" MANIFEST_NAME, directory) < 0)
		return out_of_memory(pass->problem);
	pass->extraction = extraction_open(directory, pass->problem);
	if (pass->extraction && !outfile_open(&manifest, name, pass->problem)) {
		pass->printers[pass->nr_printers++] =
			json_printer(manifest.stream);
		status = list_all(pass);
		if (status < 0)
			outfile_discard(&manifest);
		else if (outfile_commit(&manifest, pass->problem))
			status = -1;
	}
	extraction_close(pass->extraction);
	free(name);
	return status;
}

int files_list(struct rescued *rescued, const struct files_options *options,
	       FILE *stream, struct problem *problem)
{
	static struct printer (*const printers[])(FILE * stream) = {
		[LISTING_TEXT] = text_printer,
		[LISTING_JSON] = json_printer,
		[LISTING_DFXML] = dfxml_printer,
	};
	struct files_pass pass = {
		.listing = { .rescued = rescued,
			     .options = options,
			     .zeros_left = MAX_HASHED_ZEROS },
		.printers = { printers[options->format](stream) },
		.nr_printers = 1,
		.problem = problem,
	};

	return options->directory ? extract_all(&pass) : list_all(&pass);
}
