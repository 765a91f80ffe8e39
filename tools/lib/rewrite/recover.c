// SPDX-License-Identifier: GPL-2.0-only
/* All that can be read of a weak track, and the log of what was corrected. */
#include <fcntl.h>
#include <unistd.h>

#include "lib/rewrite/rewrite.h"

#define MAX_ROUNDS    5
#define MAX_RAW_TRIES 16

struct track_readings {
	struct recovery *recovery;
	u8 *kept; /* the latest good reading of each sector */
	u64 have; /* sectors that have one */
	u64 pending;
	u64 failed_once;
};

/*
 * No ECC of the card's covers the bus, so it takes two readings that agree, or
 * one whose check bytes were tested on this side.
 */
static void take_reading(struct track_readings *readings, unsigned int sector,
			 const struct wd_result *result, const u8 *data)
{
	struct recovery *recovery = readings->recovery;
	u8 *kept = wd_sector_data(readings->kept, sector);
	u64 bit = WD_SECTOR_BIT(sector);
	bool have = readings->have & bit;

	if (result->fault == WD_FAULT_BAD_MARK) {
		recovery->marks |= bit;
		readings->pending &= ~bit;
	} else if (wd_result_good(result)) {
		if (have ? !memcmp(kept, data, WD_SECTOR_SIZE) :
			   result->nr_check)
			readings->pending &= ~bit;
		memcpy(kept, data, WD_SECTOR_SIZE);
		readings->have |= bit;
		if (result->grade == WD_GRADE_CORRECTED)
			recovery->corrected |= bit;
	} else if (result->attempts) {
		if (result->has_data && !have)
			memcpy(kept, data, WD_SECTOR_SIZE);
		recovery->unrecovered |= readings->failed_once & bit;
		readings->pending &= ~recovery->unrecovered;
		readings->failed_once |= bit;
	}
}

static int read_pending(struct rewriter *rewriter,
			struct track_readings *readings, bool thorough)
{
	struct wd_op op = track_op(rewriter->disk, WD_OP_READ,
				   readings->recovery->track,
				   readings->pending);
	u8 data[WD_TRACK_BYTES];
	unsigned int sector;

	op.policy = WD_POLICY_NORMAL;
	/* Settle these first, since they may settle the track. */
	if (readings->pending & readings->failed_once) {
		op.policy = WD_POLICY_STUBBORN;
		op.sectors &= readings->failed_once;
		op.max_failures = !thorough;
	}
	/* Recovery steps away and back, which is a chance for a mis-seek. */
	if (locate(&rewriter->locator, readings->recovery->track) < 0 ||
	    dev_run(rewriter->disk->dev, &op, data, rewriter->problem))
		return -1;
	wd_for_each_sector(sector, op.sectors)
		take_reading(readings, sector, &op.result[sector],
			     wd_sector_data(data, sector));
	return 0;
}

int recover_track(struct rewriter *rewriter, const struct track_results *first,
		  bool thorough, struct recovery *recovery)
{
	struct track_readings readings = {
		.recovery = recovery,
		.kept = rewriter->journal.data,
		.have = first->clean,
		.pending = whole_track(rewriter->disk) & ~first->marks,
	};
	unsigned int round, sector;

	recovery->marks = first->marks;
	wd_for_each_sector(sector, whole_track(rewriter->disk) & ~first->clean)
		memset(wd_sector_data(readings.kept, sector), 0,
		       WD_SECTOR_SIZE);
	for (round = 0; round < MAX_ROUNDS && readings.pending; round++) {
		if (read_pending(rewriter, &readings, thorough))
			return -1;
		if (recovery->unrecovered && !thorough)
			break;
	}
	recovery->unrecovered |= readings.pending;
	recovery->corrected &= ~(recovery->unrecovered | recovery->marks);
	return 0;
}

/* Add the bytes as they are on the platter. 1 if they could be had, 0 or -1. */
static int add_raw(struct rewriter *rewriter, unsigned int track,
		   unsigned int sector, json_object *entry)
{
	u8 data[WD_TRACK_BYTES];
	unsigned int i;

	for (i = 0; i < MAX_RAW_TRIES; i++) {
		struct wd_op op = track_op(rewriter->disk, WD_OP_READ_LONG,
					   track, WD_SECTOR_BIT(sector));
		const struct wd_result *result = &op.result[sector];

		if ((i && locate(&rewriter->locator, track) < 0) ||
		    dev_run(rewriter->disk->dev, &op, data, rewriter->problem))
			return -1;
		if (!wd_result_good(result))
			continue;
		json_add_hex(entry, "raw", wd_sector_data(data, sector),
			     WD_SECTOR_SIZE);
		json_add_hex(entry, "check", result->check, result->nr_check);
		return 1;
	}
	return 0;
}

/* A correction whose raw reading cannot be had is not made permanent. */
static int log_sector(struct rewriter *rewriter, struct recovery *recovery,
		      unsigned int sector, FILE *log)
{
	const struct wd_geometry *geometry = &rewriter->disk->geometry;
	json_object *entry = json_object_new_object();
	u64 bit = WD_SECTOR_BIT(sector);
	int found;

	json_add_number(entry, "cylinder", recovery->track / geometry->heads);
	json_add_number(entry, "head", recovery->track % geometry->heads);
	json_add_number(entry, "sector", wd_sector_id(geometry, sector));
	found = add_raw(rewriter, recovery->track, sector, entry);
	if (!found) {
		recovery->corrected &= ~bit;
		recovery->unrecovered |= bit;
	}
	json_add_text(entry, "grade",
		      wd_grade_names[recovery->corrected & bit ?
					     WD_GRADE_CORRECTED :
					     WD_GRADE_UNRECOVERED]);
	json_add_hex(entry, "data",
		     wd_sector_data(rewriter->journal.data, sector),
		     WD_SECTOR_SIZE);
	if (found >= 0)
		fprintf(log, "%s\n",
			json_object_to_json_string_ext(entry,
						       JSON_C_TO_STRING_PLAIN));
	json_object_put(entry);
	return found < 0 ? -1 : 0;
}

static int append(struct rewriter *rewriter, struct recovery *recovery,
		  FILE *log, const char *path)
{
	u64 sectors = recovery->corrected | recovery->unrecovered;
	unsigned int sector;

	/* A run that was cut short may have left half a line. */
	if (!fseek(log, -1, SEEK_END) && fgetc(log) != '\n' &&
	    !fseek(log, 0, SEEK_END))
		fputc('\n', log);
	fseek(log, 0, SEEK_END);
	wd_for_each_sector(sector, sectors)
		if (log_sector(rewriter, recovery, sector, log))
			return -1;
	if (fflush(log) || ferror(log))
		return cannot_write(path, rewriter->problem);
	if (sync_file(fileno(log), path, rewriter->problem))
		return -1;
	return sync_name(path, rewriter->problem);
}

int recovery_log(struct rewriter *rewriter, struct recovery *recovery,
		 const char *path)
{
	FILE *log;
	int fd, result;

	if (!(recovery->corrected | recovery->unrecovered))
		return 0;
	fd = open(path, O_RDWR | O_APPEND | O_CREAT | O_CLOEXEC | O_NOCTTY,
		  0600);
	log = fd < 0 ? NULL : fdopen(fd, "a+");
	if (!log) {
		result = cannot_write(path, rewriter->problem);
		if (fd >= 0)
			close(fd);
		return result;
	}
	result = append(rewriter, recovery, log, path);
	fclose(log);
	return result;
}
