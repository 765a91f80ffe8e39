// SPDX-License-Identifier: GPL-2.0-only
/* wdtool sector: one sector as it is on the platter, and the ECC's verdict. */
#include "core/recovery/vote.h"
#include "lib/probe/probe.h"
#include "wdtool/verbs/verbs.h"

#define DEFAULT_READS 2 /* what a correction needs */
#define ROW_BYTES     16

struct reading {
	struct chs at;
	enum wd_fault fault; /* why there are no bytes */
	struct wd_vote vote;
	bool plain; /* vote.best has the data, from a read without check bytes */
};

/* With no geometry given, sector 26 tells RLL from MFM. */
static int assume_geometry(struct disk *disk, struct chs at,
			   struct problem *problem)
{
	u8 sector[WD_SECTOR_SIZE];
	bool zero_based = disk->geometry.zero_based;
	int fault;

	disk->geometry = geometry_plain(at.cylinder + 1, WD_MAX_HEADS,
					WD_MAX_SECTORS);
	disk->geometry.zero_based = zero_based;
	if (at.sector > MFM_SECTORS)
		return 0;
	at.sector = RLL_SECTORS;
	fault = sector_read(disk, at, WD_POLICY_GENTLE, sector, problem);
	if (fault == WD_FAULT_NO_ID)
		disk->geometry.sectors = MFM_SECTORS;
	if (fault > 0 && wd_fault_ends_op(fault))
		return dev_explain(disk->dev, fault, problem);
	return fault < 0 ? -1 : 0;
}

/* An emulator finds a sector by the geometry, so an assumed one will not do. */
static int probe_if_emulated(struct disk *disk, struct chs at,
			     struct problem *problem)
{
	struct probe probe;
	int rotates = disk_rotates(disk, at.cylinder * WD_MAX_HEADS + at.head,
				   whole_track(disk), problem);

	/* So assumed, the track may lie past the end of its image. */
	if (!rotates)
		rotates = disk_rotates(disk, 0, whole_track(disk), problem);
	if (disk->dev->spindle != SPINDLE_NONE)
		return rotates < 0 ? -1 : 0;
	if (probe_drive(disk, PROBE_QUICK, &probe, problem))
		return -1;
	disk->geometry.heads = probe.heads.value;
	disk->geometry.sectors = probe.sectors.value;
	return 0;
}

/*
 * A long read ends an emulator, so it needs a disk that rotates or a sector
 * with a data error. Returns 1 if so; if 0, @reading has a plain read's result.
 */
static int may_read_long(const struct disk *disk, struct reading *reading,
			 struct problem *problem)
{
	struct chs at = reading->at;
	int fault, rotates;

	rotates = disk_rotates(disk,
			       at.cylinder * disk->geometry.heads + at.head,
			       whole_track(disk), problem);
	if (rotates)
		return rotates;
	fault = sector_read(disk, at, WD_POLICY_GENTLE, reading->vote.best,
			    problem);
	if (fault < 0)
		return -1;
	if (wd_fault_ends_op(fault))
		return dev_explain(disk->dev, fault, problem);
	if (fault && wd_fault_found_id(fault))
		return 1;
	reading->fault = fault;
	reading->plain = !fault;
	reading->vote.grade = fault ? WD_GRADE_UNRECOVERED : WD_GRADE_VERIFIED;
	return 0;
}

static int read_long(const struct disk *disk, unsigned int reads,
		     struct reading *reading, struct problem *problem)
{
	static u8 track[WD_TRACK_BYTES];
	struct wd_vote *vote = &reading->vote;
	struct wd_op op = sector_op(disk, reading->at);
	const struct wd_result *result = &op.result[reading->at.sector];

	op.code = WD_OP_READ_LONG;
	op.policy = WD_POLICY_DEFAULT;
	while (reads-- && vote->grade < WD_GRADE_CORRECTED) {
		if (dev_run(disk->dev, &op, track, problem))
			return -1;
		reading->fault = result->fault;
		if (result->fault)
			continue;
		if (!vote->nr_readings)
			wd_vote_init(vote, wd_ecc_code(result->nr_check,
						       disk->geometry.sectors));
		wd_vote_add(vote, wd_sector_data(track, reading->at.sector),
			    result->check);
	}

	if (!vote->nr_readings)
		vote->grade = WD_GRADE_UNRECOVERED;
	else if (vote->grade < WD_GRADE_CORRECTED)
		reading->fault = WD_FAULT_DATA;
	return 0;
}

static void report_json(const struct wd_geometry *geometry,
			const struct reading *reading)
{
	const struct wd_vote *vote = &reading->vote;
	json_object *root = json_object_new_object();

	json_add_place(root, geometry, reading->at);
	json_add_text(root, "grade", wd_grade_names[vote->grade]);
	json_add_text(root, "fault", wd_fault_names[reading->fault]);
	json_add_number(root, "reads", vote->nr_readings);
	if (vote->nr_readings) {
		json_add_number(root, "burst_bits", vote->burst_bits);
		json_add_hex(root, "check", vote->best + WD_SECTOR_SIZE,
			     wd_ecc_size(vote->code));
		json_add_hex(root, "data", vote->best, WD_SECTOR_SIZE);
		json_add_hex(root, "first_reading", vote->first,
			     WD_SECTOR_SIZE + wd_ecc_size(vote->code));
	} else if (reading->plain) {
		json_add_hex(root, "data", vote->best, WD_SECTOR_SIZE);
	}
	print_json(root);
}

static void print_row(const u8 *data, unsigned int offset)
{
	unsigned int i;

	printf("%03x ", offset);
	for (i = offset; i < offset + ROW_BYTES; i++)
		printf(" %02x", data[i]);
	printf("  |");
	for (i = offset; i < offset + ROW_BYTES; i++)
		putchar(data[i] >= ' ' && data[i] <= '~' ? data[i] : '.');
	puts("|");
}

static void print_check_bytes(const struct wd_vote *vote)
{
	unsigned int i, size = WD_SECTOR_SIZE + wd_ecc_size(vote->code);

	printf("Check bytes: ");
	for (i = WD_SECTOR_SIZE; i < size; i++)
		printf("%02X", vote->best[i]);
	putchar('\n');
	for (i = 0; i < size; i++)
		if (vote->best[i] != vote->first[i])
			printf("Byte %u was read as %02x, and is shown as %02x\n",
			       i, vote->first[i], vote->best[i]);
}

static void report_text(const struct wd_geometry *geometry,
			const struct reading *reading)
{
	const struct wd_vote *vote = &reading->vote;
	unsigned int i;

	printf("Cylinder %u, head %u, sector %u: %s", reading->at.cylinder,
	       reading->at.head, wd_sector_id(geometry, reading->at.sector),
	       wd_grade_names[vote->grade]);
	if (vote->burst_bits)
		printf(" (a %u-bit burst)", vote->burst_bits);
	else if (reading->fault)
		printf(" (%s)", wd_fault_texts[reading->fault]);
	putchar('\n');
	if (vote->nr_readings)
		print_check_bytes(vote);
	else if (reading->plain)
		puts("No check bytes: this disk does not seem to rotate, and a long read ends\n"
		     "an emulator. On a real drive, give --long.");
	else
		return;
	for (i = 0; i < WD_SECTOR_SIZE; i += ROW_BYTES)
		print_row(vote->best, i);
}

static int show_sector(const struct args *args, struct dev *dev,
		       struct problem *problem)
{
	struct reading reading = { 0 };
	unsigned int reads = DEFAULT_READS;
	bool forced = arg_given(args, "long");
	struct disk disk;
	int go_on;

	if (arg_number(args, "reads", 1, WD_MAX_READINGS, &reads, problem) ||
	    arg_disk(args, dev, GEOMETRY_OPTIONAL, &disk, problem) ||
	    arg_address(args, &disk.geometry, &reading.at, problem) ||
	    (!disk.geometry.cylinders &&
	     (assume_geometry(&disk, reading.at, problem) ||
	      (!forced && probe_if_emulated(&disk, reading.at, problem)))))
		return -1;
	go_on = forced ? 1 : may_read_long(&disk, &reading, problem);
	if (go_on < 0 || (go_on && read_long(&disk, reads, &reading, problem)))
		return -1;

	if (arg_given(args, "json"))
		report_json(&disk.geometry, &reading);
	else
		report_text(&disk.geometry, &reading);
	return reading.fault ? STATUS_DAMAGED : STATUS_OK;
}

static const struct verb_option options[] = {
	{ "reads", "N", "vote over up to N long reads (default 2)" },
	{ "long", NULL, "do not test first that the disk rotates" },
	{ 0 },
};

const struct verb sector_verb = {
	.name = "sector",
	.summary = "show one sector with its check bytes and ECC verdict",
	.operands = "DEV C H S",
	.about =
		"Read one sector with the card's correction off, and grade it by its check\n"
		"bytes. Cylinders and heads count from 0, sectors from 1.",
	.example = "wdtool sector /dev/wda 0 0 1",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run_on = show_sector,
};
