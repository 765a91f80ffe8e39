// SPDX-License-Identifier: GPL-2.0-only
/* The list of an image's files, in words. */
#include <time.h>

#include "lib/files/listing.h"

static void print_partition(FILE *stream, const struct listed_partition *listed)
{
	const struct partition *partition = listed->partition;
	const char *type = partition_type_name(partition);

	fprintf(stream, "%9u  %-12s %8u %8u  ", partition->number,
		partition_kind_names[partition->kind], partition->start,
		partition->nr_sectors);
	if (partition->kind == PARTITION_WHOLE_DISK)
		fputs("no table", stream);
	else
		fprintf(stream, "%02x %s", partition->type,
			type ? type : "unknown");
	if (*listed->file_system || listed->reader)
		fprintf(stream, ": %s",
			*listed->file_system ? listed->file_system :
					       listed->reader);
	if (*listed->label) {
		fputs(", label ", stream);
		print_safely(stream, listed->label);
	}
	if (partition->bpb_origin != BPB_READ)
		fprintf(stream, ", boot sector %s",
			bpb_origin_names[partition->bpb_origin]);
	fputc('\n', stream);
}

static void begin(struct printer *printer, const struct listing *listing)
{
	unsigned int i;

	if (listing->layout.nr_partitions)
		fputs("Partition  Kind            Start  Sectors  Type and file system\n",
		      printer->stream);
	for (i = 0; i < listing->layout.nr_partitions; i++)
		print_partition(printer->stream, &listing->partitions[i]);
}

static void print_remarks(FILE *stream, const struct listed_file *listed)
{
	const struct file *file = listed->file;

	if (listed->data.target) {
		fputs(" -> ", stream);
		print_safely(stream, listed->data.target);
	}
	if (file->container)
		fprintf(stream,
			"  (a %s container: its files are compressed inside it)",
			file->container);
	if (file->kind == FILE_UNKNOWN)
		fputs("  (its inode is lost)", stream);
	else if (listed->data.nr_missing && !file->overwritten)
		fprintf(stream, "  (%u sector%s missing)",
			listed->data.nr_missing,
			plural(listed->data.nr_missing));
}

static void print_file(struct printer *printer,
		       const struct listed_file *listed)
{
	const struct file *file = listed->file;
	FILE *stream = printer->stream;
	time_t seconds = listed->mtime;
	char date[32] = "";
	struct tm wall;

	if (printer->partition != listed->volume->partition)
		fprintf(stream, "\nPartition %u, %s:\n",
			listed->volume->partition->number,
			listed->volume->name);
	printer->partition = listed->volume->partition;
	if (listed->mtime != NO_TIME && localtime_r(&seconds, &wall))
		strftime(date, sizeof(date), "%Y-%m-%d %H:%M", &wall);
	fprintf(stream, "%-11s %16s ", file_state_names[listed->state], date);
	if (file->kind == FILE_REGULAR)
		fprintf(stream, "%10u  ", file->size);
	else
		fprintf(stream, "%10s  ", file_kind_names[file->kind]);
	print_safely(stream, file->path);
	print_remarks(stream, listed);
	fputc('\n', stream);
}

static void end(struct printer *printer, const struct listing *listing)
{
	FILE *stream = printer->stream;
	const char *separator = ": ";
	enum file_state state;
	u32 total = 0;

	for (state = 0; state < NR_FILE_STATES; state++)
		total += listing->counts[state];
	fprintf(stream, "\n%u file%s in %u director%s", total, plural(total),
		listing->nr_directories,
		listing->nr_directories == 1 ? "y" : "ies");
	for (state = 0; state < NR_FILE_STATES; state++) {
		if (!listing->counts[state])
			continue;
		fprintf(stream, "%s%u %s", separator, listing->counts[state],
			file_state_names[state]);
		separator = ", ";
	}
	fputs(".\n", stream);
	if (listing->incomplete)
		fputs("A table, a directory or a volume could not be read, so the disk may have had more.\n",
		      stream);
	if (!listing->rescued->basis)
		fputs("No map tells of missing sectors, so all count as good. Name one with --map.\n",
		      stream);
	if (!listing->options->directory)
		return;
	fputs("Extracted to ", stream);
	print_safely(stream, listing->options->directory);
	fputs("; its " MANIFEST_NAME
	      " has the hashes and the doubtful bytes.\n",
	      stream);
}

struct printer text_printer(FILE *stream)
{
	return (struct printer){
		.begin = begin, .file = print_file, .end = end, .stream = stream
	};
}
