// SPDX-License-Identifier: GPL-2.0-only
/* From the patterns and symptoms of a run to what seems wrong, in words. */
#include <stdarg.h>

#include "lib/rescue/diagnosis.h"
#include "lib/rescue/passes.h"
#include "lib/rescue/patterns.h"
#include "lib/volume/volume.h"

#define HOME_CYLINDERS 4

#define LIST_SIZE (RANGES_SIZE + 16)
#define TEXT_SIZE 512

#define FLUX_READER "A flux reader may get more."
#define RUN_AGAIN \
	"Run the same command with the drive warmer, colder or on its side."

struct diagnosis {
	const struct rescue *rescue;
	struct patterns patterns;
	finding_fn *visit;
	void *context;
	unsigned int nr_findings;
};

static void __attribute__((format(printf, 4, 5)))
add(struct diagnosis *diagnosis, const char *kind, const char *advice,
    const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	diagnosis->visit(diagnosis->context,
			 &(struct finding){ kind, text, advice });
	diagnosis->nr_findings++;
}

/* As in "head 2" or "heads 0,2-3", for the bits of @numbers. */
static const char *list_text(const char *noun, u64 numbers,
			     char text[LIST_SIZE])
{
	char ranges[RANGES_SIZE];

	snprintf(text, LIST_SIZE, "%s%s %s", noun,
		 plural(wd_count_bits(numbers)), ranges_text(numbers, ranges));
	return text;
}

/* Whether @some are the highest of @all, and not all of them. */
static bool are_highest(u64 some, u64 all)
{
	return some != all && some == (all & -(some & -some));
}

/* Returns whether it has explained all the failures. */
static bool check_format(struct diagnosis *diagnosis)
{
	const struct patterns *patterns = &diagnosis->patterns;
	unsigned int before = diagnosis->nr_findings;

	if (!patterns->live_heads && patterns->silent_heads)
		add(diagnosis, "foreign-format",
		    "Check the 20-pin data cable, and try the card that formatted the drive.\n"
		    "Another make, another coding (MFM or RLL) or another sector size needs\n"
		    "a flux reader. Do not format the drive.",
		    "No ID was found on the tracks tried: the format may be a foreign one.");
	else if (patterns->nr_unread >=
			 2U * shape(diagnosis->rescue)->sectors &&
		 patterns->nr_unread > 50 * patterns->nr_read)
		add(diagnosis, "foreign-format",
		    "Try the card that formatted the drive, or a flux reader. Do not format it.",
		    "The IDs read, but hardly any data does: the format may be a foreign one.");
	return diagnosis->nr_findings > before;
}

static void add_heads(struct diagnosis *diagnosis, const char *kind, u32 heads,
		      const char *what, const char *advice)
{
	const struct wd_geometry *geometry = shape(diagnosis->rescue);
	char list[LIST_SIZE], both[TEXT_SIZE];

	if (!heads)
		return;
	if (are_highest(heads, BIT(geometry->heads) - 1)) {
		snprintf(
			both, sizeof(both),
			"%s\nBut if its label gives the drive only %u head%s, start a new image with that.",
			advice, wd_lowest_bit(heads),
			plural(wd_lowest_bit(heads)));
		advice = both;
	}
	add(diagnosis, kind, advice, "%s %s.", what,
	    list_text("head", heads, list));
}

static void check_heads(struct diagnosis *diagnosis)
{
	u32 faulty = diagnosis->rescue->symptoms.faulty_heads;

	add_heads(
		diagnosis, "write-fault", faulty,
		"The drive raises a write fault when it is to read with",
		"A head or its amplifier is broken. Never write to this drive.");
	add_heads(
		diagnosis, "dead-head",
		diagnosis->patterns.silent_heads & ~faulty,
		"A dead head: no ID was found under",
		"Keep it in the geometry. More reads will not help, but a circuit board\n"
		"from a drive of the same model may.");
}

static void check_sector_numbers(struct diagnosis *diagnosis)
{
	const struct wd_geometry *geometry = &diagnosis->rescue->disk.geometry;
	u64 sectors = diagnosis->patterns.everywhere;
	char list[LIST_SIZE], advice[TEXT_SIZE] = FLUX_READER;

	if (!sectors)
		return;
	if (diagnosis->patterns.everywhere_no_id &&
	    are_highest(sectors,
			WD_TRACK_MASK(shape(diagnosis->rescue)->sectors)))
		snprintf(
			advice, sizeof(advice),
			"The format may have only %u sectors a track%s.\n'wdtool probe' tells; then start a new image with that geometry.",
			wd_lowest_bit(sectors) - 1,
			geometry->zero_based ? "" : ", or number them from 0");
	add(diagnosis, "missing-sector", advice, "Nearly every track lacks %s.",
	    list_text("sector", sectors >> geometry->zero_based, list));
}

/* Whether no ID was found but on the cylinders nearest to a RESTORE. */
static bool reads_only_at_home(const struct rescue *rescue)
{
	u32 track, nr_tried = 0;

	for (track = HOME_CYLINDERS * shape(rescue)->heads;
	     track < count_tracks(rescue); track++) {
		if (rescue->tracks[track].live)
			return false;
		nr_tried += rescue_sets(rescue, track).hidden != 0;
	}
	return nr_tried > 2U * shape(rescue)->heads &&
	       !rescue_found_nothing(rescue);
}

static void check_position(struct diagnosis *diagnosis)
{
	const struct symptoms *symptoms = &diagnosis->rescue->symptoms;
	u32 nr_losses = symptoms->nr_lost_positions + symptoms->nr_offsets;

	if (symptoms->no_track0)
		add(diagnosis, "no-track-0",
		    "Its sensor or arm is at fault. Do not format it, and start it no more\n"
		    "often than you must: each start drives the arm against its stop.",
		    "The drive does not find track 0.");
	if (reads_only_at_home(diagnosis->rescue))
		add(diagnosis, "lost-position",
		    "Try a slower step rate, the last figure of --geometry: an ST-506 needs 6.\n"
		    "If that fails, the arm may be stuck.",
		    "Only the outermost tracks read: the heads lose their position on a seek.");
	else if (symptoms->nr_offsets && !symptoms->nr_lost_positions)
		add(diagnosis, "off-cylinder",
		    "The rescue has followed them. The outermost cylinders may be out of\n"
		    "reach until the drive is realigned. Do not write to it.",
		    "The heads sit a cylinder or more off their position, even after a RESTORE.");
	else if (symptoms->nr_lost_positions)
		add(diagnosis, "lost-position",
		    "If sectors are missing, run again with a slower step rate: the last\n"
		    "figure of --geometry. Do not write to this drive.",
		    "The heads lost their position %u time%s.", nr_losses,
		    plural(nr_losses));
}

/* Take the heads that share the first of @stretches out of them. */
static u32 take_alike(struct stretch *stretches, struct stretch *taken)
{
	unsigned int head;
	u32 heads = 0;

	for (head = 0; head < WD_MAX_HEADS; head++) {
		struct stretch *stretch = &stretches[head];

		if (!heads)
			*taken = *stretch;
		if (!stretch->nr_tracks || stretch->first != taken->first ||
		    stretch->last != taken->last)
			continue;
		heads |= BIT(head);
		stretch->nr_tracks = 0;
	}
	return heads;
}

static const char *stretch_text(const struct stretch *stretch,
				char text[LIST_SIZE])
{
	snprintf(text, LIST_SIZE,
		 stretch->first == stretch->last ? "cylinder %u" :
						   "cylinders %u-%u",
		 stretch->first, stretch->last);
	return text;
}

static void check_surfaces(struct diagnosis *diagnosis)
{
	struct patterns *patterns = &diagnosis->patterns;
	struct stretch stretch;
	char list[LIST_SIZE], where[LIST_SIZE];
	u32 heads;

	if (reads_only_at_home(diagnosis->rescue))
		return;
	while ((heads = take_alike(patterns->bands, &stretch)))
		add(diagnosis, "band", RUN_AGAIN "\n" FLUX_READER,
		    "Most of %s is lost under %s.",
		    stretch_text(&stretch, where),
		    list_text("head", heads, list));
	while ((heads = take_alike(patterns->scratches, &stretch)))
		add(diagnosis, "scratch",
		    "It may grow while the drive turns: keep further runs short.",
		    "A scratch seems to cross %s under %s.",
		    stretch_text(&stretch, where),
		    list_text("head", heads, list));
}

/* Unreadable, or wiped while a volume is still there. */
static bool table_is_lost(const struct rescue *rescue)
{
	const struct source source = { store_read, rescue->store };
	struct entry entry = states_get(&rescue->store->states, 0);
	struct layout layout;

	if (!entry.saved)
		return entry.grade != WD_GRADE_NONE;
	layout_read(&layout, &source);
	if (layout.nr_partitions)
		return false;
	layout_search(&layout, shape(rescue), &source);
	return layout.nr_partitions && layout.partitions[0].start;
}

static void check_prospects(struct diagnosis *diagnosis)
{
	const struct symptoms *symptoms = &diagnosis->rescue->symptoms;
	const struct patterns *patterns = &diagnosis->patterns;

	if (symptoms->nr_rare && patterns->nr_hidden)
		add(diagnosis, "rare-ids",
		    "Another run would probably get more: run the same command again.",
		    "Some IDs or data marks show only rarely: %u came late, %u not at all.",
		    symptoms->nr_rare, patterns->nr_hidden);
	if (patterns->nr_varying)
		add(diagnosis, "weak-bits", RUN_AGAIN,
		    "Weak bits: the readings of %u missing sector%s differ each time.",
		    patterns->nr_varying, plural(patterns->nr_varying));
	if (!diagnosis->nr_findings && patterns->nr_failed)
		add(diagnosis, "scattered", RUN_AGAIN,
		    "Scattered damage: %u sector%s failed, in no pattern.",
		    patterns->nr_failed, plural(patterns->nr_failed));
	if (patterns->zones_left && diagnosis->rescue->ending == END_FINISHED)
		add(diagnosis, "zones-left",
		    "--persist tries every sector of them, at the price of much wear.",
		    "Zones whose samples gave nothing were left, to spare the drive.");
}

static void check_dropouts(struct diagnosis *diagnosis)
{
	const struct rescue *rescue = diagnosis->rescue;
	u32 count = rescue->symptoms.nr_dropouts;

	if (count)
		add(diagnosis, "drop-out",
		    rescue->options.wait_us ?
			    "Check its power supply, and keep it cool." :
			    "Let it cool, and check its power supply. With --wait 30m, the rescue\n"
			    "sits that out, and carries on by itself.",
		    "The drive stopped responding %u time%s.", count,
		    plural(count));
}

void rescue_diagnose(const struct rescue *rescue, finding_fn *visit,
		     void *context)
{
	struct diagnosis diagnosis = { .rescue = rescue,
				       .visit = visit,
				       .context = context };

	patterns_find(rescue, &diagnosis.patterns);
	check_dropouts(&diagnosis);
	check_position(&diagnosis);
	if (check_format(&diagnosis))
		return;
	check_heads(&diagnosis);
	check_sector_numbers(&diagnosis);
	check_surfaces(&diagnosis);
	if (table_is_lost(rescue))
		add(&diagnosis, "lost-table",
		    "'wdtool files' finds the volumes without it, and 'wdtool mend' writes\n"
		    "a copy of the image with a new one.",
		    "Sector 0, where the partition table belongs, is lost.");
	check_prospects(&diagnosis);
}
