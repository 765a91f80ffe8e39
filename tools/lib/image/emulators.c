// SPDX-License-Identifier: GPL-2.0-only
/* The lines that give an image and its geometry to an emulator, unwritten. */
#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/image/header.h"

#define BOX_MFM_CYLINDERS 2047
#define BOX_MFM_HEADS	  15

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

void image_print_path(FILE *stream, const char *path)
{
	print_path(stream, path, false);
}

/* 86Box looks for a relative name in the machine's folder, not in this one. */
static void print_absolute(FILE *stream, const char *path)
{
	char *folder = *path == '/' ? NULL : getcwd(NULL, 0);

	if (folder) {
		print_safely(stream, folder);
		fputc('/', stream);
	}
	free(folder);
	print_safely(stream, path);
}

/* It tells formats by the end of the name, and cuts a larger MFM disk short. */
static void print_86box(FILE *stream, const char *path,
			enum image_format format,
			const struct wd_geometry *geometry)
{
	const char *end = format == IMAGE_VHD ? "vhd" :
			  format == IMAGE_HDI ? "hdi" :
						"img";
	bool mfm = geometry->cylinders <= BOX_MFM_CYLINDERS &&
		   geometry->heads <= BOX_MFM_HEADS &&
		   geometry->sectors <= RLL_SECTORS;

	fputs("86Box writes to its disk, so make a copy:\n  cp -i ", stream);
	print_path(stream, path, false);
	fputc(' ', stream);
	print_path(stream, path, false);
	fprintf(stream,
		".copy.%s\n"
		"and put into 86box.cfg%s:\n"
		"  [Storage controllers]\n"
		"  hdc_1 = %s\n"
		"  [Hard disks]\n"
		"  hdd_01_parameters = %u, %u, %u, 0, %s\n"
		"  hdd_01_%s\n"
		"  hdd_01_fn = ",
		end, mfm ? "" : " (as IDE: its MFM disks are smaller)",
		mfm ? "st506_at" : "ide_isa", geometry->sectors,
		geometry->heads, geometry->cylinders, mfm ? "mfm" : "ide",
		mfm ? "mfm_channel = 0" : "ide_channel = 0:0");
	print_absolute(stream, path);
	fprintf(stream, ".copy.%s\n", end);
}

void image_print_emulators(FILE *stream, const char *path,
			   enum image_format format,
			   const struct wd_geometry *geometry)
{
	unsigned int cylinders = geometry->cylinders, heads = geometry->heads;
	unsigned int sectors = geometry->sectors;
	u32 size = image_bytes(geometry);
	u32 start = format == IMAGE_HDI ? HDI_HEADER_SIZE : 0;

	print_86box(stream, path, format, geometry);

	/* QEMU knows no HDI, so every format goes as a window of raw bytes. */
	fputs("QEMU, where -snapshot keeps writes off the image:\n  qemu-system-i386 -drive if=none,id=hd,format=raw,",
	      stream);
	if (format != IMAGE_RAW)
		fprintf(stream, "offset=%u,size=%u,", start, size);
	fputs("file=", stream);
	print_path(stream, path, true);
	fprintf(stream,
		" -device ide-hd,drive=hd,cyls=%u,heads=%u,secs=%u,bios-chs-trans=none -snapshot\n",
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
