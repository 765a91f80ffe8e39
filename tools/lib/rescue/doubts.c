// SPDX-License-Identifier: GPL-2.0-only
/* For the summary: what a rescue left out, and any doubt that it has the disk. */
#include "lib/rescue/passes.h"

#define TAKE_THE_REST \
	" If the drive has more, run the command again with its geometry: the same files then take the rest."

/* Break @text into lines at its spaces. */
static void print_paragraph(const char *text, FILE *stream)
{
	fputc('\n', stream);
	while (*text) {
		int length = (int)strlen(text);

		if (length > 79)
			for (length = 79; length > 1 && text[length] != ' ';)
				length--;
		fprintf(stream, "%.*s\n", length, text);
		text += length + (text[length] == ' ');
	}
}

/* A long dead band looks the same. */
static bool end_is_unexplained(const struct rescue *rescue)
{
	const struct frontier *frontier = &rescue->extent.frontier;

	return frontier->ended && !frontier->out_of_reach && !frontier->named &&
	       !probe_lists(&rescue->choice->probe, frontier->proven);
}

void doubts_print(const struct rescue *rescue, FILE *stream)
{
	const struct shape_note *note = &rescue->store->readings.note;
	const struct wd_geometry *ours = shape(rescue);
	char text[2 * DOUBT_SIZE], list[RANGES_SIZE];
	bool heads = note->formatted_heads > ours->heads;
	u64 left = heads ? BIT(note->formatted_heads) - BIT(ours->heads) :
			   WD_TRACK_MASK(note->formatted_sectors) &
				   ~WD_TRACK_MASK(ours->sectors);

	if (left) {
		snprintf(
			text, sizeof(text),
			"Left out: %s%s %s, formatted but not used by the disk's software. For all that is formatted, rescue to another image with --geometry %u,%u,%u --trust-geometry.",
			heads ? "head" : "sector", plural(wd_count_bits(left)),
			ranges_text(heads ? left : left >> ours->zero_based,
				    list),
			ours->cylinders, note->formatted_heads,
			note->formatted_sectors);
		if (!rescue->choice || !rescue->choice->trusted)
			print_paragraph(text, stream);
	}
	if (rescue->extent.open && rescue_chose_end(rescue))
		print_paragraph(
			"The end of the drive has not been reached, so it may have more cylinders.",
			stream);
	if (end_is_unexplained(rescue))
		print_paragraph(
			"The IDs end where no known drive does, and no table says so. If the drive's label gives more cylinders, run the command again with its geometry.",
			stream);
	if (rescue->extent.frontier.out_of_reach)
		print_paragraph(
			"This card reaches no further; the drive may have more cylinders.",
			stream);
	if (rescue->choice && *rescue->choice->doubt) {
		snprintf(text, sizeof(text),
			 "The image may not be the whole disk. %s%s",
			 rescue->choice->doubt,
			 rescue->choice->too_short ? TAKE_THE_REST : "");
		print_paragraph(text, stream);
	}
}
