// SPDX-License-Identifier: GPL-2.0-only
/*
 * The list of an image's files as Digital Forensics XML. What that has no
 * element for, the rescue's report above all, is in a namespace of our own.
 */
#include <inttypes.h>
#include <time.h>

#include "lib/files/listing.h"

static void print_element(FILE *xml, const char *indent, const char *name,
			  const char *text)
{
	fprintf(xml, "%s<%s>", indent, name);
	print_xml(xml, text);
	fprintf(xml, "</%s>\n", name);
}

/* Keys may be the user's own, as in notes, so they go into an attribute. */
static void print_value(FILE *xml, int indent, const char *key,
			json_object *value)
{
	json_object_iter member;
	size_t i;

	if (!value)
		return;
	fprintf(xml, "%*s<wd:item", indent, "");
	if (key) {
		fputs(" name='", xml);
		print_xml(xml, key);
		fputc('\'', xml);
	}
	fputc('>', xml);
	if (json_object_is_type(value, json_type_object)) {
		fputc('\n', xml);
		json_object_object_foreachC(value, member)
			print_value(xml, indent + 2, member.key, member.val);
	} else if (json_object_is_type(value, json_type_array)) {
		fputc('\n', xml);
		for (i = 0; i < json_object_array_length(value); i++)
			print_value(xml, indent + 2, NULL,
				    json_object_array_get_idx(value, i));
	} else {
		print_xml(xml, json_object_get_string(value));
		indent = 0;
	}
	fprintf(xml, "%*s</wd:item>\n", indent, "");
}

static void print_provenance(FILE *xml, const char *report_name)
{
	json_object_iter member;
	struct problem problem;
	json_object *report;

	if (report_read(report_name, &report, &problem) < 0)
		notice("%s", problem.text);
	if (!report)
		return;
	fputs("    <wd:rescue>\n", xml);
	json_object_object_foreachC(report, member)
		if (strcmp(member.key, "files") != 0 &&
		    strcmp(member.key, "sectors") != 0)
			print_value(xml, 6, member.key, member.val);
	fputs("    </wd:rescue>\n", xml);
	json_object_put(report);
}

static void begin(struct printer *printer, const struct listing *listing)
{
	FILE *xml = printer->stream;

	fputs("<?xml version='1.0' encoding='UTF-8'?>\n"
	      "<dfxml xmlns='http://www.forensicswiki.org/wiki/Category:Digital_Forensics_XML'\n"
	      "       xmlns:dc='http://purl.org/dc/elements/1.1/'\n"
	      "       xmlns:wd='urn:x-wd1003:dfxml' version='1.2.0'>\n"
	      "  <metadata>\n"
	      "    <dc:type>Disk Image</dc:type>\n",
	      xml);
	if (listing->rescued->basis)
		print_element(xml, "    ", "wd:map", listing->rescued->basis);
	print_provenance(xml, listing->rescued->report_name);
	fputs("  </metadata>\n"
	      "  <creator>\n"
	      "    <program>wdtool</program>\n"
	      "    <version>" WD_VERSION "</version>\n"
	      "  </creator>\n"
	      "  <source>\n",
	      xml);
	print_element(xml, "    ", "image_filename",
		      listing->rescued->image.name);
	fputs("  </source>\n", xml);
	printer->image_start = listing->rescued->image.start;
}

static u64 image_offset(const struct printer *printer, u32 lba)
{
	return printer->image_start + (u64)lba * WD_SECTOR_SIZE;
}

static void begin_volume(struct printer *printer, const struct volume *volume)
{
	u64 offset = image_offset(printer, volume->partition->start);

	if (printer->partition)
		fputs("  </volume>\n", printer->stream);
	printer->partition = volume->partition;
	fprintf(printer->stream,
		"  <volume offset='%" PRIu64 "'>\n"
		"    <partition_offset>%" PRIu64 "</partition_offset>\n"
		"    <sector_size>%u</sector_size>\n"
		"    <block_size>%u</block_size>\n"
		"    <ftype_str>%s</ftype_str>\n",
		(uint64_t)offset, (uint64_t)offset, WD_SECTOR_SIZE,
		volume->block_sectors * WD_SECTOR_SIZE, volume->name);
}

static void print_runs(const struct printer *printer, const struct file *file)
{
	FILE *xml = printer->stream;
	size_t i;

	if (!file->nr_extents || !file->size)
		return;
	fputs("      <byte_runs>\n", xml);
	for (i = 0; i < file->nr_extents; i++) {
		const struct extent *extent = &file->extents[i];
		u32 offset = extent->offset * WD_SECTOR_SIZE;
		u64 length = (u64)extent->nr_sectors * WD_SECTOR_SIZE;

		if (extent->kind == EXTENT_INDEX)
			continue;
		fprintf(xml, "        <byte_run file_offset='%u' ", offset);
		if (extent->kind == EXTENT_HOLE)
			fputs("fill='0'", xml);
		else
			fprintf(xml, "img_offset='%" PRIu64 "'",
				(uint64_t)image_offset(printer, extent->lba));
		fprintf(xml, " len='%u'/>\n",
			length < file->size - offset ? (u32)length :
						       file->size - offset);
	}
	fputs("      </byte_runs>\n", xml);
}

static void print_facts(FILE *xml, const struct listed_file *listed)
{
	static const char name_types[NR_FILE_KINDS] = {
		[FILE_REGULAR] = 'r',
		[FILE_DIRECTORY] = 'd',
		[FILE_SYMLINK] = 'l',
	};
	const struct file *file = listed->file;
	time_t seconds = listed->mtime;
	char date[32];
	struct tm utc;

	fprintf(xml,
		"      <partition>%u</partition>\n"
		"      <name_type>%c</name_type>\n"
		"      <filesize>%u</filesize>\n"
		"      <alloc>%d</alloc>\n",
		listed->volume->partition->number,
		name_types[file->kind] ? name_types[file->kind] : '-',
		file->size, !file->deleted);
	if (listed->volume->nr_inodes)
		fprintf(xml,
			"      <inode>%u</inode>\n"
			"      <mode>%u</mode>\n"
			"      <nlink>%u</nlink>\n"
			"      <uid>%u</uid>\n"
			"      <gid>%u</gid>\n",
			file->inode, file->mode, file->nr_links, file->uid,
			file->gid);
	if (listed->mtime != NO_TIME && gmtime_r(&seconds, &utc) &&
	    strftime(date, sizeof(date), "%Y-%m-%dT%H:%M:%SZ", &utc))
		print_element(xml, "      ", "mtime", date);
}

static void print_file(struct printer *printer,
		       const struct listed_file *listed)
{
	const struct file_data *data = &listed->data;
	const struct file *file = listed->file;
	FILE *xml = printer->stream;
	size_t i;

	if (printer->partition != listed->volume->partition)
		begin_volume(printer, listed->volume);
	fputs("    <fileobject>\n", xml);
	print_element(xml, "      ", "filename",
		      file->depth ? file->path + 1 : ".");
	if (listed->state != STATE_WHOLE && listed->state != STATE_DELETED)
		print_element(xml, "      ", "error",
			      file_state_names[listed->state]);
	print_facts(xml, listed);
	if (data->target)
		print_element(xml, "      ", "link_target", data->target);
	print_runs(printer, file);
	if (*data->sha256)
		fprintf(xml,
			"      <hashdigest type='sha256'>%s</hashdigest>\n",
			data->sha256);
	if (file->container)
		print_element(xml, "      ", "wd:container", file->container);
	for (i = 0; i < data->nr_ranges; i++)
		fprintf(xml, "      <wd:%s file_offset='%u' len='%u'/>\n",
			data->ranges[i].guessed ? "guessed" : "missing",
			data->ranges[i].offset, data->ranges[i].length);
	fputs("    </fileobject>\n", xml);
}

static void end(struct printer *printer, const struct listing *listing)
{
	fputs(printer->partition ? "  </volume>\n</dfxml>\n" : "</dfxml>\n",
	      printer->stream);
}

struct printer dfxml_printer(FILE *stream)
{
	return (struct printer){
		.begin = begin, .file = print_file, .end = end, .stream = stream
	};
}
