// SPDX-License-Identifier: GPL-2.0-only
/* What reading can show of a card's behaviour that no manual states. */
#include <assert.h>

#include "lib/survey/survey.h"

#define ALIAS_HEAD     8
#define MAX_READ_AHEAD 15 /* the WD1006's 8 KB, less the sector asked for */

#define FIELD_BYTES	     540 /* from the ID's mark to the end of the check bytes */
#define COMMAND_PRECISION_US 20

struct survey_run {
	const struct disk *given; /* its geometry may be unset */
	struct disk disk; /* as probed */
	struct survey *survey;
	struct problem *problem;
	bool failed; /* once set, nothing more is run or answered */
	struct probe probe;
	struct wd_op op; /* the last one run */
	u8 track[WD_TRACK_BYTES];
};

static void add(struct survey_run *s, const char *key, const char *word,
		u32 number)
{
	struct survey *survey = s->survey;

	assert(survey->nr_answers < SURVEY_MAX_ANSWERS);
	if (!s->failed)
		survey->answers[survey->nr_answers++] =
			(struct answer){ key, word, number };
}

static void add_number(struct survey_run *s, const char *key, u32 number)
{
	add(s, key, NULL, number);
}

static void add_flag(struct survey_run *s, const char *key, bool yes)
{
	add(s, key, yes ? "yes" : "no", 0);
}

static void run(struct survey_run *s, struct wd_op op)
{
	s->op = op;
	if (!s->failed)
		s->failed = dev_execute(s->disk.dev, &s->op, s->track,
					s->problem);
	if (!s->failed && s->op.fault == WD_FAULT_DEAD)
		s->failed = dev_explain(s->disk.dev, s->op.fault, s->problem);
}

/* Run an operation on one sector. */
static const struct wd_result *try(struct survey_run *s, struct wd_op op)
{
	run(s, op);
	return &s->op.result[wd_lowest_bit(op.sectors)];
}

static u32 seek_us(struct survey_run *s, unsigned int cylinder)
{
	run(s, (struct wd_op){ .code = WD_OP_SEEK,
			       .geometry = s->disk.geometry,
			       .cylinder = cylinder });
	return s->op.elapsed_us;
}

static struct wd_info info_of(struct survey_run *s)
{
	struct wd_info info = { 0 };

	if (!s->failed)
		s->failed = dev_info(s->disk.dev, &info, s->problem);
	return info;
}

/* The card counts index pulses, so its first revolution is only a part. */
static u32 revolutions(const struct survey_run *s, u32 us)
{
	u32 turn = s->probe.revolution_us;

	return (us + turn - turn / 8) / turn;
}

static void ask_card(struct survey_run *s)
{
	struct wd_info info;

	run(s, (struct wd_op){ .code = WD_OP_DIAGNOSE });
	info = info_of(s);
	add_number(s, "io", info.io);
	add_number(s, "irq", info.irq);
	add_number(s, "diagnostic", info.diagnostic);
	add_number(s, "diagnose_us", s->op.elapsed_us);
}

static void add_found(struct survey_run *s, const char *key, int value,
		      int least)
{
	if (value >= least)
		add_number(s, key, value);
}

static void ask_drive(struct survey_run *s)
{
	const struct probe *probe = &s->probe;
	bool failed;

	if (s->failed)
		return;
	failed = probe_drive(s->given, PROBE_FULL, &s->probe, s->problem);
	add(s, "drive", probe_state_names[probe->state], 0);
	add_number(s, "status", info_of(s).status);
	s->failed |= failed;
	add_flag(s, "ide", probe->ide);
	add_found(s, "used_cylinders", probe->used_cylinders, 1);
	add_number(s, "heads", probe->heads.value);
	add_number(s, "sectors", probe->sectors.value);
	add_found(s, "interleave", probe->interleave.value, 1);
	add_found(s, "head_skew", probe->head_skew, 0);
	add_found(s, "cylinder_skew", probe->cylinder_skew, 0);
	s->disk.geometry = s->given->geometry.cylinders ? s->given->geometry :
							  probe_geometry(probe);
	s->disk.geometry.heads = probe->heads.value;
	s->disk.geometry.sectors = probe->formatted.sectors;
	s->disk.geometry.zero_based = probe->zero_based;
	if (!s->failed && !probe->revolution_us &&
	    s->disk.dev->spindle != SPINDLE_NONE)
		s->failed = failure(
			s->problem,
			"%s: no track could be timed, so the survey ends here",
			s->disk.dev->name);
}

static u32 track_bytes(const struct survey_run *s)
{
	return track_capacity(s->disk.geometry.sectors > MFM_SECTORS ?
				      RLL_BITS_PER_SECOND :
				      MFM_BITS_PER_SECOND,
			      SPINDLE_RPM, 0);
}

static void ask_track(struct survey_run *s)
{
	struct wd_op op = sector_op(&s->disk, s->probe.readable);
	u32 turn = s->probe.revolution_us;

	add_number(s, "revolution_us", turn);
	add_number(s, "slot_bytes",
		   (s->probe.slot_us * track_bytes(s) + turn / 2) / turn);
	op.code = WD_OP_READ_LONG;
	add_found(s, "long_check_bytes", try(s, op)->nr_check, 1);
}

/*
 * Ask for one sector again and again, searching for the last moment at which
 * the card still catches it. What that read takes beyond the sector's own
 * passing is the firmware's time; from a cache, all of it is.
 */
static void ask_command_time(struct survey_run *s, bool cached)
{
	u32 turn = s->probe.revolution_us, early = 0, late = turn, least = turn;
	u32 passing = cached ? 0 : FIELD_BYTES * turn / track_bytes(s);
	struct wd_op op = sector_op(&s->disk, s->probe.readable);

	if (try(s, op)->fault)
		return;
	while (late - early > COMMAND_PRECISION_US) {
		u32 pause = (early + late) / 2, took;

		dev_sleep_us(s->disk.dev, pause);
		took = try(s, op)->done_us;
		if (took < least)
			least = took;
		if (pause + took < turn + turn / 2)
			early = pause;
		else
			late = pause;
	}
	add_found(s, "command_us", (int)(least - passing), 0);
}

/* Start the card's buffer afresh, with something that will not be asked for. */
static void empty_cache(struct survey_run *s)
{
	struct chs at = s->probe.readable;

	at.cylinder = !at.cylinder;
	try(s, sector_op(&s->disk, at));
}

/*
 * Whether @sector comes from the card's memory @turns after a read of sector 1.
 * The platter can be that quick by luck, but not twice, half a turn apart.
 */
static bool is_cached(struct survey_run *s, unsigned int sector, u32 turns)
{
	u32 turn = s->probe.revolution_us;
	struct chs at = s->probe.readable;
	const struct wd_result *result;
	unsigned int half;

	for (half = 0; half < 2; half++) {
		empty_cache(s);
		at.sector = 1;
		try(s, sector_op(&s->disk, at));
		dev_sleep_us(s->disk.dev, turns * turn + half * turn / 2);
		at.sector = sector;
		result = try(s, sector_op(&s->disk, at));
		if (!wd_result_good(result) || result->done_us > turn / 3)
			return false;
	}
	return true;
}

static void ask_cache(struct survey_run *s)
{
	unsigned int ahead = 0;
	bool repeats = is_cached(s, 1, 0);

	while (ahead < MAX_READ_AHEAD &&
	       ahead + 2 <= s->disk.geometry.sectors &&
	       is_cached(s, ahead + 2, s->probe.interleave.value + 2))
		ahead++;
	add_number(s, "read_ahead_sectors", ahead);
	add_flag(s, "repeat_from_cache", repeats);
	ask_command_time(s, repeats);
}

/* Read at @at as if the drive had all heads, and @sectors on a track. */
static enum wd_fault try_beyond(struct survey_run *s, struct chs at,
				unsigned int sectors)
{
	struct wd_op op = sector_op(&s->disk, at);
	bool had_fault = info_of(s).flags & WD_INFO_WRITE_FAULT;

	op.geometry.heads = WD_MAX_HEADS;
	op.geometry.sectors = sectors;
	run(s, op);
	if (s->op.fault != WD_FAULT_WRITE)
		return s->op.result[at.sector].fault;
	if (!had_fault)
		run(s, (struct wd_op){ .code = WD_OP_REVIVE });
	return WD_FAULT_WRITE;
}

static void ask_absent(struct survey_run *s)
{
	unsigned int heads = s->disk.geometry.heads,
		     sectors = s->disk.geometry.sectors;
	struct chs at = s->probe.readable, beyond = at;

	/* The first try also pays for the change of geometry. */
	beyond.sector = WD_MAX_SECTORS;
	try_beyond(s, beyond, WD_MAX_SECTORS);
	if (try_beyond(s, beyond, WD_MAX_SECTORS) == WD_FAULT_NO_ID)
		add_number(s, "id_search_revolutions",
			   revolutions(s, s->op.result[beyond.sector].done_us));

	beyond = (struct chs){ at.cylinder, heads, 1 };
	if (heads % ALIAS_HEAD)
		add(s, "missing_head",
		    wd_fault_names[try_beyond(s, beyond, sectors)], 0);
	/* A card that passes RLL off as MFM makes up heads to hold it all. */
	if (heads % ALIAS_HEAD && sectors > MFM_SECTORS)
		add_flag(s, "translates", !try_beyond(s, beyond, MFM_SECTORS));
	at.head += ALIAS_HEAD;
	if (heads <= ALIAS_HEAD)
		add_flag(s, "high_heads_alias", !try_beyond(s, at, sectors));
}

static void ask_seeks(struct survey_run *s)
{
	unsigned int known = s->given->geometry.cylinders;

	if (!known)
		known = s->probe.used_cylinders;
	seek_us(s, 0);
	add_number(s, "step_us", seek_us(s, 1));
	run(s, (struct wd_op){ .code = WD_OP_RESTORE,
			       .geometry = s->disk.geometry });
	add_number(s, "restore_step_us", s->op.elapsed_us);
	if (known <= 2 || known > s->disk.geometry.cylinders)
		return;
	seek_us(s, known - 1);
	if (!s->op.fault)
		add_number(s, "full_seek_us", seek_us(s, 0));
}

static void ask_damaged(struct survey_run *s, struct chs at)
{
	const struct wd_result *result;
	struct wd_op op = sector_op(&s->disk, at);

	if (at.cylinder >= s->disk.geometry.cylinders ||
	    at.head >= s->disk.geometry.heads ||
	    at.sector > s->disk.geometry.sectors) {
		s->failed = refuse(
			s->problem,
			"sector %u %u %u is outside %u,%u,%u\nIf the drive has more cylinders, give --drive or --geometry.",
			at.cylinder, at.head, at.sector,
			s->disk.geometry.cylinders, s->disk.geometry.heads,
			s->disk.geometry.sectors);
		return;
	}
	seek_us(s, at.cylinder);
	result = try(s, op);
	add(s, "damaged_first_read", wd_fault_names[result->fault], 0);
	result = try(s, op);
	add_number(s, "damaged_revolutions", revolutions(s, result->done_us));
	op.policy = WD_POLICY_NORMAL;
	result = try(s, op);
	add(s, "damaged_grade", wd_grade_names[result->grade], 0);
	add_found(s, "damaged_burst_bits", result->burst_bits, 1);
}

static void ask_counters(struct survey_run *s)
{
	struct wd_info info = info_of(s);

	add_flag(s, "polling", info.flags & WD_INFO_POLLING);
	add_number(s, "lost_irqs", info.counters[WD_COUNT_LOST_IRQS]);
	add_number(s, "timeouts", info.counters[WD_COUNT_TIMEOUTS]);
	add_number(s, "resets", info.counters[WD_COUNT_RESETS]);
}

int survey_run(const struct disk *disk, const struct chs *damaged,
	       struct survey *survey, struct problem *problem)
{
	struct survey_run s = { .given = disk,
				.disk.dev = disk->dev,
				.survey = survey,
				.problem = problem };

	survey->nr_answers = 0;
	ask_card(&s);
	ask_drive(&s);
	if (s.failed)
		return -1;
	/* The rest is asked by timing, and by long reads, which end an emulator. */
	add_flag(&s, "rotates", s.probe.revolution_us);
	if (s.probe.revolution_us) {
		ask_track(&s);
		ask_cache(&s);
		ask_absent(&s);
		ask_seeks(&s);
		if (damaged && !s.failed)
			ask_damaged(&s, *damaged);
	}
	ask_counters(&s);
	return s.failed ? -1 : 0;
}
