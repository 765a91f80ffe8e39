// SPDX-License-Identifier: GPL-2.0-only
/* Shorthand for the core's unit tests. */
#include "support/core_test.h"

struct testbed *small_bed(const char *card, unsigned int nr_drives,
			  const char *switches)
{
	struct wdsim_options options = {
		.geometry = { 40, 4, strstr(card, "rll") ? 26 : 17 },
		.card = card,
		.switches = switches,
	};
	struct testbed *bed = testbed_open(&options,
					   nr_drives > 1 ? &options : NULL);

	while (nr_drives--)
		testbed_fill(bed, nr_drives, 4);
	return bed;
}

u64 whole_track(const struct testbed *bed)
{
	return WD_TRACK_MASK(bed->geometries[0].sectors);
}

u64 good_sectors(struct testbed *bed, unsigned int unit)
{
	unsigned int sector;
	u64 good = 0;

	wd_for_each_sector(sector, bed->op.sectors) {
		if (!wd_result_good(&bed->op.result[sector]))
			continue;
		if (!testbed_is_true(bed, unit, sector))
			fail_msg("%u/%u/%u is wrong, and passed off as good",
				 bed->op.cylinder, bed->op.head, sector);
		good |= WD_SECTOR_BIT(sector);
	}
	return good;
}

static u64 on_track(struct testbed *bed, unsigned int unit, u8 code,
		    unsigned int cylinder, unsigned int head)
{
	RUN(bed, unit, .code = code, .cylinder = cylinder, .head = head,
	    .sectors = WD_TRACK_MASK(bed->geometries[unit].sectors));
	return good_sectors(bed, unit);
}

u64 read_track(struct testbed *bed, unsigned int unit, unsigned int cylinder,
	       unsigned int head)
{
	memset(bed->track, 0, sizeof(bed->track));
	return on_track(bed, unit, WD_OP_READ, cylinder, head);
}

double read_cylinders(struct testbed *bed, unsigned int first,
		      unsigned int count)
{
	double start = testbed_turns(bed);
	unsigned int track;

	for (track = 4 * first; track < 4 * (first + count); track++)
		assert_int_equal(read_track(bed, 0, track / 4, track % 4),
				 whole_track(bed));
	return (testbed_turns(bed) - start) / (4 * count);
}

u64 write_track(struct testbed *bed, unsigned int unit, unsigned int cylinder,
		unsigned int head)
{
	u64 seed = bed->host.now_ns;

	dice_fill(&seed, bed->track,
		  (size_t)bed->geometries[unit].sectors * WD_SECTOR_SIZE);
	return on_track(bed, unit, WD_OP_WRITE, cylinder, head);
}

struct wd_op format_op(const struct testbed *bed, unsigned int cylinder,
		       unsigned int head)
{
	struct wd_op op = {
		.code = WD_OP_FORMAT,
		.cylinder = cylinder,
		.head = head,
		.sectors = whole_track(bed),
	};
	unsigned int slot;

	for (slot = 0; slot < bed->geometries[0].sectors; slot++)
		op.order[slot] = slot + 1;
	return op;
}

const char *switch_value(size_t which, unsigned int index, int *length)
{
	const char *value = wdsim_switches[which].values;

	for (; value && index; index--) {
		value = strchr(value, ' ');
		value = value ? value + 1 : NULL;
	}
	*length = value ? (int)strcspn(value, " ") : 0;
	return value;
}

void random_switches(u64 *seed, char *settings, size_t size)
{
	size_t which, used = 0;

	for (which = 0; which < wdsim_nr_switches; which++) {
		const char *value;
		int length;

		do
			value = switch_value(which, dice(seed, 3), &length);
		while (!value);
		used += snprintf(settings + used, size - used, "%s=%.*s ",
				 wdsim_switches[which].name, length, value);
	}
}
