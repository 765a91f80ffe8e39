// SPDX-License-Identifier: GPL-2.0-only
/* The lines that give an image and its geometry to an emulator. */
#include <ctype.h>

#include "lib/image/header.h"

static bool needs_quotes(const char *text)
{
	for (; *text; text++)
		if (!isalnum((unsigned char)*text) && !strchr("+,-./_", *text))
			return true;
	return false;
}

/*
 * As part of a shell word. "./" keeps a relative name from being taken for an
 * option, or by QEMU for a protocol. In QEMU's options a comma is doubled.
 */
static void print_path(FILE *stream, const char *path, bool for_qemu)
{
	const char *quote = needs_quotes(path) ? "'" : "";
	char part[256];

	if (*path == '-' || (*path != '/' && strchr(path, ':')))
		fputs("./", stream);
	fputs(quote, stream);
	while (*path) {
		int length = (int)strcspn(path, "',");

		length = length < 255 ? length : 255;
		snprintf(part, sizeof(part), "%.*s", length, path);
		print_safely(stream, part);
		path += length;
		if (*path == '\'')
			fputs("'\\''", stream);
		else if (*path == ',')
			fputs(for_qemu ? ",," : ",", stream);
		path += *path == '\'' || *path == ',';
	}
	fputs(quote, stream);
}

void image_print_emulators(FILE *stream, const char *path,
			   enum image_format format,
			   const struct wd_geometry *geometry)
{
	unsigned int cylinders = geometry->cylinders, heads = geometry->heads;
	unsigned int sectors = geometry->sectors;
	u32 size = image_bytes(geometry);
	u32 start = format == IMAGE_HDI ? HDI_HEADER_SIZE : 0;

	fprintf(stream,
		"86Box, in 86box.cfg under [Hard disks]:\n"
		"  hdd_01_parameters = %u, %u, %u, 0, mfm\n"
		"  hdd_01_fn = ",
		sectors, heads, cylinders);
	print_safely(stream, path);

	/* QEMU knows no HDI, so every format goes as a window of raw bytes. */
	fputs("\nQEMU:\n  qemu-system-i386 -drive if=none,id=hd,format=raw,",
	      stream);
	if (format != IMAGE_RAW)
		fprintf(stream, "offset=%u,size=%u,", start, size);
	fputs("file=", stream);
	print_path(stream, path, true);
	fprintf(stream,
		" -device ide-hd,drive=hd,cyls=%u,heads=%u,secs=%u,bios-chs-trans=none\n",
		cylinders, heads, sectors);

	fputs("MAME:\n  chdman createhd -i ", stream);
	print_path(stream, path, false);
	if (format != IMAGE_RAW)
		fprintf(stream, " -isb %u -ib %u", start, size);
	fputs(" -o ", stream);
	print_path(stream, path, false);
	fprintf(stream, ".chd -chs %u,%u,%u -ss %u -c none\n", cylinders, heads,
		sectors, WD_SECTOR_SIZE);
}
