// SPDX-License-Identifier: GPL-2.0-only
/* wdtool convert: an image in another format, with its true geometry. */
#include <strings.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "lib/image/image.h"
#include "wdtool/verbs/verbs.h"

static int choose_format(const struct args *args, enum image_format *format,
			 struct problem *problem)
{
	const char *output = args->operands[1];
	const char *text = arg_text(args, "format");
	enum image_format named = image_format_of_name(output);

	*format = named;
	if (!text)
		return 0;

	for (*format = 0; strcasecmp(text, image_format_names[*format]) != 0;)
		if (++*format == NR_IMAGE_FORMATS)
			return refuse(
				problem,
				"--format must be raw, vhd or hdi, not '%s'",
				text);
	if (named != IMAGE_RAW && named != *format)
		return refuse(problem, "--format %s contradicts the name %s",
			      text, output);
	return 0;
}

static int check_output(const struct args *args, enum image_format format,
			struct problem *problem)
{
	const char *output = args->operands[1];
	const struct named_file files[] = {
		{ args->operands[0], "image", TYPE_INPUT },
		{ output, "output", image_file_types[format] },
	};

	if (files_check(files, ARRAY_SIZE(files), NULL, problem))
		return -1;
	if (!access(output, F_OK) && !arg_given(args, "force"))
		return refuse(
			problem,
			"%s exists\nChoose another name, or replace it with --force.",
			output);
	return 0;
}

static void report(const struct args *args, const struct image *image,
		   enum image_format format)
{
	const struct wd_geometry *geometry = &image->geometry;
	const char *output = args->operands[1];

	fputs("Wrote ", stdout);
	print_safely(stdout, output);
	printf(": %s, %u sectors", image_format_names[format],
	       image->nr_sectors);
	if (!geometry->cylinders) {
		puts(", geometry unknown");
		return;
	}
	printf(", geometry %u,%u,%u\n\n", geometry->cylinders, geometry->heads,
	       geometry->sectors);
	image_print_emulators(stdout, output, format, geometry);
}

static int convert(const struct args *args, struct image *image,
		   enum image_format format, struct problem *problem)
{
	if (check_output(args, format, problem) ||
	    image_settle_geometry(image, image->nr_sectors,
				  &args->geometry.given, format, problem))
		return -1;
	catch_interrupts();
	if (image_save(image, args->operands[1], format, problem))
		return -1;
	report(args, image, format);
	return STATUS_OK;
}

static int run(const struct args *args, struct problem *problem)
{
	enum image_format format;
	struct image image;
	int status;

	if (choose_format(args, &format, problem) ||
	    image_open(&image, args->operands[0], problem))
		return -1;
	status = convert(args, &image, format, problem);
	image_close(&image);
	return status;
}

static const struct verb_option options[] = {
	{ "format", "raw|vhd|hdi", "of OUTPUT, if its name does not say" },
	{ "force", NULL, "replace OUTPUT if it exists" },
	{ 0 },
};

const struct verb convert_verb = {
	.name = "convert",
	.summary = "turn an image into raw, VHD or HDI, for an emulator",
	.operands = "IMAGE OUTPUT",
	.about =
		"Copy a raw, fixed VHD or HDI image to OUTPUT, in the format that its name ends\n"
		"in (.vhd, .hdi, or else raw), and print the lines for 86Box, QEMU and MAME.\n"
		"The geometry comes from the options, the image's own header, the\n"
		"IMAGE.report.json that rescue wrote, or the image's partitions.",
	.example = "wdtool convert disk.img disk.vhd",
	.flags = VERB_GEOMETRY,
	.options = options,
	.run = run,
};
