// SPDX-License-Identifier: GPL-2.0-only
/*
 * The core on a second card: a 1:1 disk in memory, behind a table of commands
 * that has no optional entry, no register and no interrupt.
 */
#include "core/card/command.h"
#include "support/core_test.h"

#define CYLINDERS 20
#define HEADS	  2
#define SECTORS	  17
#define WHOLE	  WD_TRACK_MASK(SECTORS)
#define TURN_US	  16667
#define SLOT_US	  912

struct ram_sector {
	u8 raw[WD_RAW_SIZE];
	enum wd_fault fault;
	unsigned int nr_faults; /* attempts that are still to end with it */
};

static struct {
	struct wd_card card;
	u64 now_us;
	bool selected, not_ready;
	struct wd_command command; /* what is left of it */
	unsigned int nr_resets, nr_restores, nr_geometries;
	struct ram_sector sectors[CYLINDERS][HEADS][SECTORS + 1];
} ram;

static struct wd_drive *const drive = &ram.card.drives[0];
static struct wd_op op;
static u8 track[WD_TRACK_BYTES];

static void store(struct ram_sector *sector, const u8 *data)
{
	unsigned int i;
	u64 check;

	memset(sector->raw, 0, WD_RAW_SIZE);
	memcpy(sector->raw, data, WD_SECTOR_SIZE);
	check = wd_ecc_syndrome(WD_CODE_MFM, sector->raw);
	for (i = 0; i < 4; i++)
		sector->raw[WD_SECTOR_SIZE + i] = check >> (24 - 8 * i);
}

static u64 ram_now_us(struct wd_card *card)
{
	return ram.now_us;
}

static bool ram_reset(struct wd_card *card)
{
	ram.nr_resets++;
	ram.command.count = 0;
	return true;
}

static enum wd_fault ram_check_ready(struct wd_drive *unused)
{
	assert_int_equal(ram.command.count, 0);
	return ram.not_ready ? WD_FAULT_NOT_READY : WD_FAULT_NONE;
}

static enum wd_fault ram_set_geometry(struct wd_drive *unused)
{
	ram.nr_geometries += !ram.not_ready;
	return ram_check_ready(drive);
}

static bool ram_wait_ready(struct wd_drive *unused, u32 timeout_us)
{
	return !ram.not_ready;
}

static void ram_clear_write_fault(struct wd_drive *unused)
{
}

static enum wd_fault ram_restore(struct wd_drive *unused)
{
	ram.nr_restores++;
	return ram_check_ready(drive);
}

static enum wd_fault ram_seek(struct wd_drive *unused, unsigned int cylinder,
			      struct wd_reply *reply)
{
	*reply = (struct wd_reply){ .done_us = ram.now_us };
	return ram_check_ready(drive);
}

static enum wd_fault ram_select(struct wd_drive *unused, u8 head)
{
	ram.selected = true;
	return ram_check_ready(drive);
}

static void ram_issue(struct wd_drive *unused, const struct wd_command *command)
{
	assert_true(ram.selected);
	assert_in_range(command->sector + command->count - 1, 1, SECTORS);
	ram.selected = false;
	ram.command = *command;
	ram.card.busy_since_us = ram.now_us;
	ram.now_us += 300;
}

/* Let the command's next sector pass the head. */
static enum wd_fault pass_sector(struct ram_sector **found,
				 struct wd_reply *reply)
{
	struct wd_command *command = &ram.command;
	u32 start_us = (command->sector - 1) * SLOT_US;
	struct ram_sector *sector;

	assert_true(command->count--);
	sector = &ram.sectors[command->cylinder][command->head]
			     [command->sector++];
	*found = sector;
	ram.now_us += (start_us + TURN_US - ram.now_us % TURN_US) % TURN_US +
		      SLOT_US;
	reply->done_us = ram.now_us;
	reply->busy_us = reply->done_us - ram.card.busy_since_us;
	reply->has_data = false;
	reply->nr_check = 0;
	if (!sector->nr_faults)
		return WD_FAULT_NONE;
	sector->nr_faults--;
	if (sector->fault == WD_FAULT_TIMEOUT)
		return wd_reset_after_timeout(drive);
	command->count = 0;
	return sector->fault;
}

static enum wd_fault ram_read(struct wd_drive *unused, u8 *data,
			      struct wd_reply *reply)
{
	struct ram_sector *sector;
	enum wd_fault fault = pass_sector(&sector, reply);

	if (fault)
		return fault;
	reply->has_data = true;
	memcpy(data, sector->raw, WD_SECTOR_SIZE);
	if (ram.command.code == WD_CMD_READ_LONG) {
		reply->nr_check = 4;
		memcpy(reply->check, sector->raw + WD_SECTOR_SIZE, 4);
	} else if (wd_ecc_syndrome(WD_CODE_MFM, sector->raw)) {
		ram.command.count = 0;
		return WD_FAULT_DATA;
	}
	return WD_FAULT_NONE;
}

static enum wd_fault ram_write(struct wd_drive *unused, const u8 *data,
			       struct wd_reply *reply)
{
	struct ram_sector *sector;
	enum wd_fault fault = pass_sector(&sector, reply);

	if (!fault)
		store(sector, data);
	return fault;
}

static enum wd_fault ram_format(struct wd_drive *unused,
				const struct wd_op *format)
{
	static const u8 zeros[WD_SECTOR_SIZE];
	unsigned int n;

	assert_true(ram.selected);
	for (n = 1; n <= SECTORS; n++) {
		struct ram_sector *sector =
			&ram.sectors[format->cylinder][format->head][n];

		store(sector, zeros);
		sector->fault = WD_FAULT_BAD_MARK;
		sector->nr_faults = format->marks & WD_SECTOR_BIT(n) ? ~0U : 0;
	}
	return WD_FAULT_NONE;
}

static const struct wd_card_ops ram_ops = {
	.reset = ram_reset,
	.diagnose = ram_check_ready,
	.identify = ram_check_ready,
	.set_geometry = ram_set_geometry,
	.wait_ready = ram_wait_ready,
	.clear_write_fault = ram_clear_write_fault,
	.restore = ram_restore,
	.seek = ram_seek,
	.select = ram_select,
	.issue = ram_issue,
	.read = ram_read,
	.write = ram_write,
	.format = ram_format,
};

/* Run @op on track number @nr. No command may be left open. */
static enum wd_fault run(enum wd_op_code code, unsigned int nr)
{
	op.code = code;
	op.cylinder = nr / HEADS;
	op.head = nr % HEADS;
	wd_execute(drive, &op, track);
	assert_int_equal(ram.command.count, 0);
	return op.fault;
}

static void invent(unsigned int nr, u8 *data)
{
	u64 seed = nr;

	dice_fill(&seed, data, (size_t)SECTORS * WD_SECTOR_SIZE);
}

/* Returns the good sectors, each of which must be as invented. */
static u64 read_and_compare(unsigned int nr)
{
	static u8 expected[WD_TRACK_BYTES];
	unsigned int sector;
	u64 good = 0;

	invent(nr, expected);
	memset(track, 0, sizeof(track));
	assert_int_equal(run(WD_OP_READ, nr), WD_FAULT_NONE);
	wd_for_each_sector(sector, op.sectors) {
		if (!wd_result_good(&op.result[sector]))
			continue;
		good |= WD_SECTOR_BIT(sector);
		assert_memory_equal(wd_sector_data(track, sector),
				    wd_sector_data(expected, sector),
				    WD_SECTOR_SIZE);
	}
	return good;
}

static void spoil(unsigned int sector, enum wd_fault fault, unsigned int times)
{
	ram.sectors[0][0][sector].fault = fault;
	ram.sectors[0][0][sector].nr_faults = times;
}

static int write_disk(void **state)
{
	unsigned int nr;

	memset(&ram, 0, sizeof(ram));
	wd_card_init(&ram.card, &ram_ops);
	ram.card.now_us = ram_now_us;
	op = (struct wd_op){ .geometry = { CYLINDERS, HEADS, SECTORS },
			     .sectors = WHOLE };
	for (nr = 0; nr < CYLINDERS * HEADS; nr++) {
		invent(nr, track);
		assert_int_equal(run(WD_OP_WRITE, nr), WD_FAULT_NONE);
	}
	return 0;
}

/* With sectors_left(), such a disk and such hints would leave a READ open. */
static void it_reads_what_it_wrote_and_never_ahead(void **state)
{
	enum wd_style style;
	struct wd_info info;
	unsigned int nr;

	for (style = 0; style < WD_NR_STYLES; style++) {
		for (nr = 0; nr < CYLINDERS * HEADS; nr++) {
			drive->planner.paces[0].style = style;
			op.more_tracks = CYLINDERS * HEADS - 1 - nr;
			assert_int_equal(read_and_compare(nr), WHOLE);
		}
	}
	wd_drive_info(drive, &info);
	assert_int_equal(info.rotation.interleave, 1);
	assert_int_equal(info.counters[WD_COUNT_RETRIES], 0);
}

static void the_ladder_recovers_and_grades(void **state)
{
	ram.sectors[0][0][2].raw[100] ^= 0x1c;
	ram.sectors[0][0][4].raw[100] ^= 0x01;
	ram.sectors[0][0][4].raw[300] ^= 0x01;
	spoil(6, WD_FAULT_NO_ID, 4);
	spoil(8, WD_FAULT_TIMEOUT, 1);
	assert_int_equal(read_and_compare(0), WHOLE & ~WD_SECTOR_BIT(4));
	assert_int_equal(op.result[2].grade, WD_GRADE_CORRECTED);
	assert_int_equal(op.result[2].burst_bits, 3);
	assert_int_equal(op.result[4].grade, WD_GRADE_UNRECOVERED);
	assert_int_equal(op.result[6].tried,
			 BIT(WD_REMEDY_RETRY) | BIT(WD_REMEDY_APPROACH));
	assert_int_equal(op.result[8].tried, BIT(WD_REMEDY_RESET));
	assert_int_equal(ram.nr_resets, 1);
}

static void a_failed_write_is_repeated_and_read_back(void **state)
{
	memset(ram.sectors[0][0], 0, sizeof(ram.sectors[0][0]));
	spoil(5, WD_FAULT_NO_ID, 3);
	op.flags = WD_OP_READ_BACK;
	invent(0, track);
	assert_int_equal(run(WD_OP_WRITE, 0), WD_FAULT_NONE);
	assert_int_equal(op.result[5].first_fault, WD_FAULT_NO_ID);
	assert_true(wd_result_good(&op.result[5]));
	assert_int_equal(read_and_compare(0), WHOLE);
}

static void a_format_marks_sectors(void **state)
{
	unsigned int slot;

	for (slot = 0; slot < SECTORS; slot++)
		op.order[slot] = slot + 1;
	op.marks = WD_SECTOR_BIT(9);
	assert_int_equal(run(WD_OP_FORMAT, 7), WD_FAULT_NONE);
	invent(7, track);
	run(WD_OP_WRITE, 7);
	assert_int_equal(read_and_compare(7), WHOLE & ~op.marks);
	assert_int_equal(op.result[9].fault, WD_FAULT_BAD_MARK);
}

/* The next read has loaded the geometry and restored so often in all. */
static void expect_setups(unsigned int count)
{
	assert_int_equal(read_and_compare(0), WHOLE);
	assert_int_equal(ram.nr_geometries, count);
	assert_int_equal(ram.nr_restores, count);
}

static void events_clear_the_setup_only_where_they_must(void **state)
{
	wd_revive(drive);
	expect_setups(1);
	wd_drive_event(drive, WD_ON_DESELECT);
	assert_false(drive->setup.restored);
	expect_setups(1);
	wd_card_reset(&ram.card);
	expect_setups(2);
	wd_card_resume(&ram.card);
	assert_int_equal(drive->state, WD_STATE_UNTOUCHED);
	expect_setups(3);

	ram.not_ready = true;
	assert_int_equal(run(WD_OP_READ, 0), WD_FAULT_NOT_READY);
	ram.not_ready = false;
	expect_setups(4);

	spoil(1, WD_FAULT_WRITE, 1);
	invent(0, track);
	assert_int_equal(run(WD_OP_WRITE, 0), WD_FAULT_WRITE);
	wd_card_resume(&ram.card);
	assert_true(drive->write_fault);
	expect_setups(5);
	wd_revive(drive);
	assert_false(drive->write_fault);
	expect_setups(6);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test_setup(it_reads_what_it_wrote_and_never_ahead,
				       write_disk),
		cmocka_unit_test_setup(the_ladder_recovers_and_grades,
				       write_disk),
		cmocka_unit_test_setup(a_failed_write_is_repeated_and_read_back,
				       write_disk),
		cmocka_unit_test_setup(a_format_marks_sectors, write_disk),
		cmocka_unit_test_setup(
			events_clear_the_setup_only_where_they_must,
			write_disk),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
