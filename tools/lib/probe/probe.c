// SPDX-License-Identifier: GPL-2.0-only
/* The probe from start to end. */
#include "lib/probe/search.h"

#define STATUS_DRIVE_LINES 0x72 /* ready, write fault, seek complete, index */

#define TIMING_TRIES 3

const char *const probe_state_names[NR_PROBE_STATES] = {
	[PROBE_FAILED] = "failed",	 [PROBE_SILENT] = "silent",
	[PROBE_NOT_READY] = "not-ready", [PROBE_NO_IDS] = "no-ids",
	[PROBE_FORMATTED] = "formatted",
};

const char *const basis_names[NR_BASES] = {
	[BASIS_UNKNOWN] = "unknown",
	[BASIS_MEASURED] = "measured",
	[BASIS_PARTITION_TABLE] = "partition-table",
	[BASIS_BOOT_SECTOR] = "boot-sector",
};

static void add_finding(json_object *evidence, const char *key,
			const struct probe_finding *finding)
{
	json_object *entry = json_add_object(evidence, key);

	json_add_text(entry, "basis", basis_names[finding->basis]);
	json_add_text(entry, "text", finding->evidence);
}

void json_add_evidence(json_object *object, const struct probe *probe)
{
	json_object *evidence = json_add_object(object, "evidence");

	add_finding(evidence, "cylinders", &probe->cylinders);
	add_finding(evidence, "heads", &probe->heads);
	add_finding(evidence, "sectors", &probe->sectors);
	add_finding(evidence, "interleave", &probe->interleave);
}

/* A drive that stands still drives none of its lines, just like none at all. */
static int explain_silence(const struct dev *dev, const struct wd_info *info,
			   struct probe *probe, struct problem *problem)
{
	if (info->status & STATUS_DRIVE_LINES) {
		probe->state = PROBE_NOT_READY;
		return failure(
			problem,
			"%s: a drive is there, but it is not ready\nIt is not spinning at speed, or has failed its own test. Check its power supply.",
			dev->name);
	}
	probe->state = PROBE_SILENT;
	return failure(
		problem,
		"%s: the card answers, but no drive is ready or gives any signal\n"
		"If you hear it turn, check the 34-pin cable and its select jumper. If not, it\n"
		"is not spinning: check its power, and once it starts, rescue it at once.",
		dev->name);
}

int probe_examine(struct dev *dev, struct probe *probe, struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_EXAMINE };
	struct wd_info info;

	*probe = (struct probe){ .head_skew = -1, .cylinder_skew = -1 };
	if (dev_execute(dev, &op, NULL, problem))
		return -1;
	/* A time-out ends in a reset, which may be all that the card needed. */
	if ((op.fault == WD_FAULT_TIMEOUT &&
	     dev_execute(dev, &op, NULL, problem)) ||
	    dev_info(dev, &info, problem))
		return -1;
	probe->ide = info.flags & WD_INFO_IDE;
	if (op.fault == WD_FAULT_DEAD)
		return explain_silence(dev, &info, probe, problem);
	return op.fault ? dev_explain(dev, op.fault, problem) : 0;
}

static bool read_block(void *context, u32 lba, u8 *sector)
{
	struct search *search = context;
	struct wd_geometry geometry = probe_geometry(search->probe);
	struct chs at = geometry_chs(&geometry, lba);

	if (!lba) {
		memcpy(sector, search->first_sector, WD_SECTOR_SIZE);
		return true;
	}
	return at.cylinder < geometry.cylinders &&
	       !(search->probe->dead_heads & BIT(at.head)) &&
	       search_read(search, at, sector);
}

static void read_partitions(struct search *search)
{
	const struct source source = { read_block, search };
	struct layout *layout = &search->probe->layout;
	unsigned int i;

	layout_read(layout, &source);
	if (layout->incomplete)
		search_note(
			search,
			"The chain of logical drives is broken; some may be missing.");
	for (i = 0; i < layout->nr_partitions; i++) {
		struct partition *partition = &layout->partitions[i];
		const struct bpb *bpb = &partition->bpb;

		if (layout_read_bpb(partition, &source) &&
		    search_claim_fits(search) && bpb->heads &&
		    (bpb->heads != search->claim.shape.heads ||
		     bpb->sectors_per_track != search->claim.shape.sectors))
			search_note(
				search,
				"The boot sector of partition %u is for %u heads and %u sectors.",
				partition->number, bpb->heads,
				bpb->sectors_per_track);
	}
}

static void time_track(struct search *search, unsigned int cylinder,
		       unsigned int head, struct track_timing *timing)
{
	struct disk disk = { .dev = search->dev,
			     .geometry = probe_geometry(search->probe) };
	unsigned int tries = 0;

	disk.geometry.cylinders = search->base + NEAR_CYLINDERS;
	disk.geometry.sectors = search->probe->formatted.sectors;
	*timing = (struct track_timing){ 0 };
	if (head >= search->probe->heads.value ||
	    !(search->live_heads & BIT(head)))
		return;
	do {
		search_move(search, cylinder);
		if (!search->failed)
			search->failed = track_time(
				&disk, cylinder * disk.geometry.heads + head, 0,
				timing, search->problem);
	} while (!timing->timed && !tries++ && search_restore_if_lost(search));
}

static void conclude_interleave(struct probe *probe,
				const struct track_timing *timing,
				unsigned int cylinder, unsigned int head)
{
	if (timing->revolution_us) {
		probe->revolution_us = timing->revolution_us;
		probe->slot_us = timing->slot_us;
	}
	if (timing->interleave)
		search_conclude(&probe->interleave, timing->interleave,
				BASIS_MEASURED,
				"%u sectors timed on cylinder %u, head %u",
				wd_count_bits(timing->timed), cylinder, head);
	else
		search_conclude(&probe->interleave, 0, BASIS_UNKNOWN, "%s",
				probe->revolution_us ?
					"the sectors follow no regular order" :
					"no track could be timed");
}

/* Each attempt takes another head and cylinder, in case of a scratch. */
static void find_interleave(struct search *search)
{
	struct probe *probe = search->probe;
	const unsigned int first_head = probe->readable.head %
					probe->heads.value;
	unsigned int tries, head = first_head;
	unsigned int cylinder = probe->readable.cylinder;
	struct track_timing timing, next;

	for (tries = 0;; tries++) {
		time_track(search, cylinder, head, &timing);
		conclude_interleave(probe, &timing, cylinder, head);
		if (timing.interleave || tries == TIMING_TRIES - 1)
			break;
		cylinder = search->base +
			   (cylinder - search->base + 1) % NEAR_CYLINDERS;
		do
			head = (head + 1) % probe->heads.value;
		while (probe->dead_heads & BIT(head) && head != first_head);
	}
	if (!probe->revolution_us && search->polling)
		search_note(
			search,
			"Without high-resolution timers, a card can be timed only through its interrupt.");
	if (!timing.anchored)
		return;

	time_track(search, cylinder, head + 1, &next);
	probe->head_skew = timing_skew(&timing, &next,
				       probe->formatted.sectors);
	time_track(search, search->base, probe->heads.value - 1, &timing);
	time_track(search, search->base + 1, 0, &next);
	probe->cylinder_skew = timing_skew(&timing, &next,
					   probe->formatted.sectors);
}

static int explain_no_ids(const struct search *search)
{
	search->probe->state = PROBE_NO_IDS;
	return failure(
		search->problem,
		"%s: the drive is ready, but no sector ID can be read\n"
		"It may hold another controller's format, the other coding (MFM or RLL) or\n"
		"another sector size, such as 256 bytes; or it is unformatted, or its 20-pin\n"
		"data cable is off. Formatting would destroy whatever it holds. Try the card\n"
		"that wrote it, or a flux reader, which can decode any of these. If only its\n"
		"first cylinders may be dead, 'wdtool rescue --drive NAME' searches them all.",
		search->dev->name);
}

static void note_condition(struct search *search)
{
	const struct probe *probe = search->probe;
	struct wd_info info;

	if (probe->ide)
		search_note(search,
			    "This is an IDE disk, perhaps the system's own.");
	if (!probe->layout.readable)
		search_note(
			search,
			"The first sector, with the partition table, does not read.");
	if (!search->failed && !dev_info(search->dev, &info, search->problem) &&
	    (info.flags & WD_INFO_NO_TRACK0))
		search_note(
			search,
			"Track 0 was not found: the sensor or the arm is at fault.");
}

/* The few reads that serve if the drive is what it is said to be. */
static bool is_as_expected(struct search *search)
{
	bool given = search->given.cylinders;

	search->probe->zero_based = search->given.zero_based;
	search_read_table(search);
	if (search_is_quick(search) &&
	    (given || search_claim_possible(search)) &&
	    search_confirms(search, given ? shape_of(&search->given) :
					    search->claim.shape))
		return true;
	search->table_tried = !search->probe->zero_based;
	search->probe->zero_based = false;
	return false;
}

int search_drive(struct search *search, const struct disk *disk,
		 enum probe_depth depth, struct probe *probe,
		 struct problem *problem)
{
	if (probe_examine(disk->dev, probe, problem))
		return -1;
	search_start(search, disk, probe, problem);
	search->depth = depth;

	if (!is_as_expected(search)) {
		if (!search_shape(search))
			return search->failed ? -1 : explain_no_ids(search);
		search_weigh(search);
	} else if (depth == PROBE_QUICK) {
		search_ask_heads(search, probe->heads.value);
		search_note_dead_heads(search);
	}
	note_condition(search);
	if (!search_is_quick(search))
		find_interleave(search);
	search_cylinders(search);
	if (!search_is_quick(search) && probe->layout.nr_partitions)
		read_partitions(search);
	if (search->failed)
		return -1;
	probe->state = PROBE_FORMATTED;
	return 0;
}

int probe_drive(const struct disk *disk, enum probe_depth depth,
		struct probe *probe, struct problem *problem)
{
	struct search search;

	return search_drive(&search, disk, depth, probe, problem);
}
