// SPDX-License-Identifier: GPL-2.0-only
/* The list of an image's files as JSON, which is also the manifest. */
#include "lib/files/listing.h"

#define MANIFEST_VERSION 1

static const char *or_null(const char *text)
{
	return *text ? text : NULL;
}

static json_object *partition_item(const struct listed_partition *listed)
{
	const struct partition *partition = listed->partition;
	json_object *item = json_object_new_object();

	json_add_number(item, "number", partition->number);
	json_add_text(item, "kind", partition_kind_names[partition->kind]);
	json_add_number(item, "type", partition->type);
	json_add_text(item, "type_name", partition_type_name(partition));
	json_add_number(item, "start", partition->start);
	json_add_number(item, "sectors", partition->nr_sectors);
	json_add_text(item, "file_system", or_null(listed->file_system));
	json_add_text(item, "label", or_null(listed->label));
	json_add_text(item, "read_as", listed->reader);
	if (partition->has_bpb)
		json_add_text(item, "boot_sector",
			      bpb_origin_names[partition->bpb_origin]);
	return item;
}

static void begin(struct printer *printer, const struct listing *listing)
{
	json_object *root = json_object_new_object();
	unsigned int i;

	json_add_number(root, "version", MANIFEST_VERSION);
	json_add_text(root, "image", listing->rescued->image.name);
	json_add_text(root, "map", listing->rescued->basis);
	json_write_members(&printer->json, root);
	json_write_list(&printer->json, "partitions");
	for (i = 0; i < listing->layout.nr_partitions; i++)
		json_write_item(&printer->json,
				partition_item(&listing->partitions[i]));
	json_write_list(&printer->json, "files");
}

static void add_data(json_object *item, const struct file_data *data)
{
	json_object *ranges = json_add_array(item, "ranges");
	size_t i;

	for (i = 0; i < data->nr_ranges; i++) {
		json_object *range = json_add_object(ranges, NULL);

		json_add_number(range, "offset", data->ranges[i].offset);
		json_add_number(range, "length", data->ranges[i].length);
		json_add_text(range, "state",
			      data->ranges[i].guessed ? "guessed" : "missing");
	}
	if (data->target)
		json_add_text(item, "target", data->target);
	if (data->extracted)
		json_add_text(item, "extracted", data->extracted);
	if (*data->sha256)
		json_add_text(item, "sha256", data->sha256);
}

static void print_file(struct printer *printer,
		       const struct listed_file *listed)
{
	const struct file *file = listed->file;
	json_object *item = json_object_new_object();

	json_add_number(item, "partition", listed->volume->partition->number);
	json_add_text(item, "kind", file_kind_names[file->kind]);
	json_add_text(item, "path", file->path);
	json_add_number(item, "size", file->size);
	json_add_optional(item, "mtime", listed->mtime != NO_TIME,
			  listed->mtime);
	json_add_text(item, "state", file_state_names[listed->state]);
	json_add_number(item, "missing", listed->data.nr_missing);
	json_add_bool(item, "deleted", file->deleted);
	if (file->deleted)
		json_add_bool(item, "overwritten", file->overwritten);
	if (file->container)
		json_add_text(item, "container", file->container);
	if (listed->volume->nr_inodes) {
		json_add_number(item, "inode", file->inode);
		json_add_number(item, "mode", file->mode);
		json_add_number(item, "uid", file->uid);
		json_add_number(item, "gid", file->gid);
	}
	add_data(item, &listed->data);
	json_write_item(&printer->json, item);
}

static void end(struct printer *printer, const struct listing *listing)
{
	json_object *root = json_object_new_object();
	json_object *counts = json_add_object(root, "counts");
	enum file_state state;

	json_add_number(counts, "directories", listing->nr_directories);
	for (state = 0; state < NR_FILE_STATES; state++)
		json_add_number(counts, file_state_names[state],
				listing->counts[state]);
	json_add_bool(root, "complete", !listing->incomplete);
	json_write_members(&printer->json, root);
	json_write_end(&printer->json);
}

struct printer json_printer(FILE *stream)
{
	return (struct printer){ .begin = begin,
				 .file = print_file,
				 .end = end,
				 .json.stream = stream };
}
