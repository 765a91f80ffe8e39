// SPDX-License-Identifier: GPL-2.0-only
/* A working copy of an image, and the list of what was changed in it. */
#include <stdlib.h>

#include "lib/files/files.h"

#define CHANGES_VERSION 1

static const struct {
	const char *name, *text;
} reasons[NR_MEND_REASONS] = {
	[MEND_OTHER_FAT] = { "other-fat", "from the other FAT" },
	[MEND_BACKUP] = { "backup",
			  "from the backup of the superblock and groups" },
	[MEND_READING] = { "best-reading",
			   "the best reading, in which some bytes may be wrong" },
	[MEND_TABLE] = { "partition-table",
			 "partition table, rebuilt from the volumes found" },
	[MEND_BOOT_SECTOR] = { "boot-sector",
			       "boot sector's figures, rebuilt from the FATs and directories" },
	[MEND_FAT] = { "rebuilt-fat",
		       "lost in every FAT: chains guessed from the directories" },
	[MEND_DIRECTORY] = { "directory",
			     "lost entries marked as deleted, so that those after them show" },
};

struct patch {
	enum mend_reason reason;
	u8 bytes[WD_SECTOR_SIZE];
};

struct working_copy {
	struct rescued *rescued;
	struct mender mender;
	struct patch **patches; /* by LBA */
	bool out_of_memory;
	u32 nr_changed, nr_guessed, nr_missing;
};

static void put_patch(void *context, u32 lba, const u8 *sector,
		      enum mend_reason reason)
{
	struct working_copy *copy = context;

	if (lba >= copy->rescued->nr_sectors)
		return;
	if (!copy->patches[lba])
		copy->patches[lba] = malloc(sizeof(struct patch));
	copy->out_of_memory |= !copy->patches[lba];
	if (!copy->patches[lba])
		return;
	copy->patches[lba]->reason = reason;
	memcpy(copy->patches[lba]->bytes, sector, WD_SECTOR_SIZE);
}

static void mend_volume(void *context, struct volume *volume)
{
	struct working_copy *copy = context;

	if (volume->fs->mend && !volume->fs->mend(volume, &copy->mender))
		copy->out_of_memory = true;
}

/* A table needs some shape, and programs that go by LBA accept any. */
static struct wd_geometry shape_for_tables(const struct rescued *rescued,
					   const struct layout *layout)
{
	unsigned int heads = rescued->image.geometry.heads,
		     sectors = rescued->image.geometry.sectors;

	if (!layout_shape(layout, &heads, &sectors) && !heads) {
		heads = WD_MAX_HEADS;
		sectors = WD_MAX_SECTORS;
	}
	return geometry_plain(1, heads < 0xff ? heads : 0xff,
			      sectors < WD_MAX_SECTORS ? sectors :
							 WD_MAX_SECTORS);
}

static void find_patches(struct working_copy *copy)
{
	struct rescued *rescued = copy->rescued;
	const struct source source = { rescued_read, rescued };
	const struct salvage salvage = { .guesses = { rescued_guess,
						      rescued } };
	u8 sector[WD_SECTOR_SIZE];
	struct layout layout;
	u32 lba;

	for (lba = 0; lba < rescued->nr_sectors; lba++)
		if (rescued_guess(rescued, lba, sector))
			put_patch(copy, lba, sector, MEND_READING);
	rescued_layout(rescued, &layout);
	copy->mender = (struct mender){ shape_for_tables(rescued, &layout),
					rescued->nr_sectors, put_patch, copy };
	layout_mend(&layout, &source, &salvage.guesses, &copy->mender);
	volumes_salvage(&layout, &source, &salvage, mend_volume, copy);
}

static int read_patched(void *context, u32 lba, u32 nr_sectors, u8 *data,
			struct problem *problem)
{
	struct working_copy *copy = context;

	for (; nr_sectors; nr_sectors--, lba++, data += WD_SECTOR_SIZE) {
		if (copy->patches[lba])
			memcpy(data, copy->patches[lba]->bytes, WD_SECTOR_SIZE);
		else
			rescued_read_raw(copy->rescued, lba, data);
	}
	if (copy->rescued->failed)
		*problem = copy->rescued->problem;
	return copy->rescued->failed ? -1 : 0;
}

/* Count what is left in doubt, and drop the patches that change nothing. */
static void count_patches(struct working_copy *copy)
{
	u8 sector[WD_SECTOR_SIZE];
	u32 lba;

	for (lba = 0; lba < copy->rescued->nr_sectors; lba++) {
		struct patch **patch = &copy->patches[lba];

		if (!*patch) {
			copy->nr_missing += rescued_presence(copy->rescued,
							     lba) !=
					    SECTOR_GOOD;
			continue;
		}
		copy->nr_guessed += (*patch)->reason != MEND_OTHER_FAT;
		rescued_read_raw(copy->rescued, lba, sector);
		if (!memcmp(sector, (*patch)->bytes, sizeof(sector))) {
			free(*patch);
			*patch = NULL;
		}
		copy->nr_changed += *patch != NULL;
	}
}

static void print_as_json(const struct working_copy *copy, const char *output,
			  FILE *stream)
{
	struct json_writer out = { .stream = stream };
	json_object *item = json_object_new_object();
	u32 lba;

	json_add_number(item, "version", CHANGES_VERSION);
	json_add_text(item, "image", copy->rescued->image.name);
	json_add_text(item, "output", output);
	json_add_number(item, "changed", copy->nr_changed);
	json_add_number(item, "guessed", copy->nr_guessed);
	json_add_number(item, "missing", copy->nr_missing);
	json_write_members(&out, item);
	json_write_list(&out, "changes");
	for (lba = 0; lba < copy->rescued->nr_sectors; lba++) {
		if (!copy->patches[lba])
			continue;
		item = json_object_new_object();
		json_add_number(item, "lba", lba);
		json_add_text(item, "reason",
			      reasons[copy->patches[lba]->reason].name);
		json_write_item(&out, item);
	}
	json_write_end(&out);
}

static void print_as_text(const struct working_copy *copy, const char *output,
			  FILE *stream)
{
	u32 lba;

	if (copy->nr_changed)
		fputs("  Sector  Now holds\n", stream);
	for (lba = 0; lba < copy->rescued->nr_sectors; lba++)
		if (copy->patches[lba])
			fprintf(stream, "%8u  %s\n", lba,
				reasons[copy->patches[lba]->reason].text);
	fputs(copy->nr_changed ? "\nWrote " : "Wrote ", stream);
	print_safely(stream, output);
	fprintf(stream,
		": %u sector%s changed; %u guessed, and %u still missing.\n",
		copy->nr_changed, plural(copy->nr_changed), copy->nr_guessed,
		copy->nr_missing);
}

static int write_files(struct working_copy *copy, const char *output,
		       const char *changes, struct problem *problem)
{
	const struct rescued *rescued = copy->rescued;
	struct image_contents contents = { rescued->nr_sectors,
					   rescued->image.geometry,
					   read_patched, copy };
	struct outfile list;

	if (outfile_open(&list, changes, problem))
		return -1;
	print_as_json(copy, output, list.stream);
	if (image_write(&contents, output, image_format_of_name(output),
			problem)) {
		outfile_discard(&list);
		return -1;
	}
	return outfile_commit(&list, problem);
}

int files_mend(struct rescued *rescued, const char *output, const char *changes,
	       bool json, FILE *stream, struct problem *problem)
{
	struct working_copy copy = {
		.rescued = rescued,
		.patches = allocate(rescued->nr_sectors, sizeof(struct patch *),
				    problem),
	};
	int err;
	u32 lba;

	if (!copy.patches)
		return -1;
	find_patches(&copy);
	count_patches(&copy);
	err = copy.out_of_memory ? out_of_memory(problem) :
				   write_files(&copy, output, changes, problem);
	if (!err)
		(json ? print_as_json : print_as_text)(&copy, output, stream);
	for (lba = 0; lba < rescued->nr_sectors; lba++)
		free(copy.patches[lba]);
	free(copy.patches);
	if (err)
		return -1;
	return copy.nr_guessed || copy.nr_missing ? STATUS_DAMAGED : STATUS_OK;
}
