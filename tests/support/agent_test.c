// SPDX-License-Identifier: GPL-2.0-only
/* Shorthand for the unit tests of wdagent and its near end. */
#include "support/agent_test.h"

struct agent_test test;

void agent_test_begin(const char *card, unsigned int nr_drives,
		      const char *switches)
{
	agent_test_end(NULL);
	test.bed = small_bed(card, nr_drives, switches);
	test.native = native_new(test.bed);
	test.real_stderr = stderr;
	stderr = fmemopen(test.notices, sizeof(test.notices) - 1, "w");
	setvbuf(stderr, NULL, _IONBF, 0);
}

int agent_test_set_up(void **state)
{
	agent_test_begin("wd1003", 1, NULL);
	return 0;
}

int agent_test_end(void **state)
{
	if (!test.native)
		return 0;
	fclose(stderr);
	stderr = test.real_stderr;
	dev_close(test.dev);
	native_free(test.native);
	memset(&test, 0, sizeof(test));
	return 0;
}

bool agent_test_open(unsigned int unit, enum dev_mode mode)
{
	dev_close(test.dev);
	test.dev = native_open(test.native, unit, mode, &test.problem);
	test.unit = unit;
	return test.dev;
}

void agent_test_connect(enum dev_mode mode)
{
	test.native->pc.keys = mode == DEV_WRITE ? "WY" : "";
	native_boot(test.native);
	if (!agent_test_open(0, mode))
		fail_msg("%s", test.problem.text);
}

void agent_test_idle(u64 ns)
{
	struct line *line = &test.native->line;

	line->ops->wait(line, false, ns / 1000000);
}

int agent_test_run(struct wd_op op)
{
	if (!op.geometry.cylinders)
		op.geometry = test.bed->geometries[test.unit];
	test.bed->op = op;
	return dev_execute(test.dev, &test.bed->op, test.bed->track,
			   &test.problem);
}

static struct wd_op track_op(enum wd_op_code code, unsigned int cylinder,
			     unsigned int head)
{
	return (struct wd_op){ .code = code,
			       .cylinder = cylinder,
			       .head = head,
			       .geometry = test.bed->geometries[test.unit],
			       .sectors = whole_track(test.bed) };
}

static u64 transfer(struct wd_op op)
{
	if (agent_test_run(op))
		fail_msg("%s", test.problem.text);
	return good_sectors(test.bed, test.unit);
}

u64 agent_test_read(unsigned int cylinder, unsigned int head)
{
	memset(test.bed->track, 0xee, sizeof(test.bed->track));
	return transfer(track_op(WD_OP_READ, cylinder, head));
}

u64 agent_test_write(unsigned int cylinder, unsigned int head)
{
	static u64 seed;

	dice_fill(&seed, test.bed->track,
		  (size_t)test.bed->geometries[0].sectors * WD_SECTOR_SIZE);
	return transfer(track_op(WD_OP_WRITE, cylinder, head));
}

void agent_test_sweep(unsigned int nr_tracks)
{
	unsigned int track, heads = test.bed->geometries[test.unit].heads;

	for (track = 1; track <= nr_tracks; track++) {
		struct wd_op next = track_op(WD_OP_READ, track / heads,
					     track % heads);

		if (track < nr_tracks)
			dev_prefetch(test.dev, &next);
		assert_int_equal(agent_test_read((track - 1) / heads,
						 (track - 1) % heads),
				 whole_track(test.bed));
	}
}
