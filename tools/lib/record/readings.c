// SPDX-License-Identifier: GPL-2.0-only
/*
 * IMAGE.readings: a header, the sector states, then records that are only ever
 * appended. The records of a sector form a chain, and each tells how it differs
 * from the one before. docs/reference/file-formats.md has the layout.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/base/base.h"
#include "lib/record/readings.h"

#define MAGIC	      "wd1003 readings\n"
#define MAGIC_SIZE    16
#define VERSION	      1
#define HEADER_SIZE   32
#define AT_INTERLEAVE 27 /* from here on, the header changes between runs */
#define AT_NOTE	      28

enum note_flag {
	NOTE_ZERO_BASED = BIT(0),
	NOTE_OPEN_ENDED = BIT(1),
	NOTE_SETTLED = BIT(2),
};

#define RECORD_HEAD   12
#define RECORD_CRC    4
#define CHANGE_SIZE   3
#define STARTS_SERIES 0x01

/* Past this size a sector keeps only the readings that its repair may need. */
#define FULL_SIZE      (32U << 20)
#define FIRST_READINGS 3
#define MAX_SIZE       (1U << 31)

#define MANY_READINGS 12

enum record_field {
	AT_LBA = 0,
	AT_PREVIOUS = 4,
	AT_NR_CHECK = 8,
	AT_FLAGS = 9,
	AT_LENGTH = 10,
};

struct record {
	u32 lba;
	u32 previous;
	unsigned int nr_check;
	u8 flags;
	/* WD_RAW_SIZE for the reading itself; less for a list of changes. */
	unsigned int length;
	u8 bytes[RECORD_HEAD + WD_RAW_SIZE + RECORD_CRC];
};

static u32 nr_tracks(const struct readings *readings)
{
	return readings->states->nr_sectors /
	       readings->states->geometry.sectors;
}

static u32 newest(const struct readings *readings, u32 lba)
{
	unsigned int sectors = readings->states->geometry.sectors;
	const u32 *track = readings->newest[lba / sectors];

	return track ? track[lba % sectors] : 0;
}

/* Take in the record at readings->end. */
static int index_record(struct readings *readings, const struct record *record,
			struct problem *problem)
{
	unsigned int sectors = readings->states->geometry.sectors;
	u32 **track = &readings->newest[record->lba / sectors];

	if (!*track)
		*track = calloc(sectors, sizeof(**track));
	if (!*track)
		return out_of_memory(problem);
	(*track)[record->lba % sectors] = readings->end;
	readings->end += RECORD_HEAD + record->length + RECORD_CRC;
	return 0;
}

static bool changes_fit(const struct record *record)
{
	unsigned int i;

	if (record->length == WD_RAW_SIZE)
		return true;
	for (i = 0; i + CHANGE_SIZE <= record->length; i += CHANGE_SIZE)
		if (get_le16(record->bytes + RECORD_HEAD + i) >= WD_RAW_SIZE)
			return false;
	return i == record->length;
}

/* False if no whole and sound record lies at @place. */
static bool read_record(const struct readings *readings, u32 place,
			struct record *record)
{
	u8 *bytes = record->bytes;
	ssize_t got = pread(readings->fd, bytes, sizeof(record->bytes), place);
	unsigned int size;

	if (got < RECORD_HEAD)
		return false;
	record->lba = get_le32(bytes + AT_LBA);
	record->previous = get_le32(bytes + AT_PREVIOUS);
	record->nr_check = bytes[AT_NR_CHECK];
	record->flags = bytes[AT_FLAGS];
	record->length = get_le16(bytes + AT_LENGTH);
	size = RECORD_HEAD + record->length;
	return size + RECORD_CRC <= (size_t)got &&
	       get_le32(bytes + size) == crc32(0, bytes, size) &&
	       record->lba < readings->states->nr_sectors &&
	       record->nr_check <= WD_MAX_CHECK && changes_fit(record);
}

static int append_record(struct readings *readings, struct record *record,
			 struct problem *problem)
{
	unsigned int size = RECORD_HEAD + record->length;
	u8 *bytes = record->bytes;

	put_le32(bytes + AT_LBA, record->lba);
	put_le32(bytes + AT_PREVIOUS, record->previous);
	bytes[AT_NR_CHECK] = record->nr_check;
	bytes[AT_FLAGS] = record->flags;
	put_le16(bytes + AT_LENGTH, record->length);
	put_le32(bytes + size, crc32(0, bytes, size));
	if (write_at(readings->fd, readings->name, bytes, size + RECORD_CRC,
		     readings->end, problem))
		return -1;
	return index_record(readings, record, problem);
}

static void encode(struct record *record, const u8 *before, const u8 *raw)
{
	u8 *body = record->bytes + RECORD_HEAD;
	unsigned int i;

	record->length = 0;
	for (i = 0; i < WD_RAW_SIZE; i++) {
		if (raw[i] == before[i])
			continue;
		if (record->length + CHANGE_SIZE >= WD_RAW_SIZE) {
			memcpy(body, raw, WD_RAW_SIZE);
			record->length = WD_RAW_SIZE;
			return;
		}
		put_le16(body + record->length, i);
		body[record->length + 2] = raw[i];
		record->length += CHANGE_SIZE;
	}
}

/* Turn @raw from the reading before @record into the one that it holds. */
static void decode(const struct record *record, u8 *raw)
{
	const u8 *body = record->bytes + RECORD_HEAD;
	unsigned int i;

	if (record->length == WD_RAW_SIZE) {
		memcpy(raw, body, WD_RAW_SIZE);
		return;
	}
	for (i = 0; i < record->length; i += CHANGE_SIZE)
		raw[get_le16(body + i)] = body[i + 2];
}

/* The version of the file, or 0 if it is not one of ours. */
static unsigned int read_header(int fd, struct wd_geometry *geometry)
{
	u8 header[HEADER_SIZE];

	if (pread(fd, header, sizeof(header), 0) != sizeof(header) ||
	    memcmp(header, MAGIC, MAGIC_SIZE) != 0)
		return 0;
	*geometry = (struct wd_geometry){
		.cylinders = get_le16(header + 18),
		.heads = header[20],
		.sectors = header[21],
		.precomp = get_le16(header + 22),
		.landing = get_le16(header + 24),
		.step = header[26],
		.zero_based = header[AT_NOTE] & NOTE_ZERO_BASED,
	};
	return get_le16(header + MAGIC_SIZE);
}

static void read_note(int fd, struct shape_note *note)
{
	u8 bytes[HEADER_SIZE - AT_NOTE];

	if (pread(fd, bytes, sizeof(bytes), AT_NOTE) == sizeof(bytes))
		*note = (struct shape_note){
			.open_ended = bytes[0] & NOTE_OPEN_ENDED,
			.settled = bytes[0] & NOTE_SETTLED,
			.formatted_heads = bytes[1],
			.formatted_sectors = bytes[2],
		};
}

static void make_header(const struct readings *readings,
			const struct wd_geometry *geometry,
			u8 header[HEADER_SIZE])
{
	static const u8 magic[MAGIC_SIZE] = MAGIC;
	const struct shape_note *note = &readings->note;

	memset(header, 0, HEADER_SIZE);
	memcpy(header, magic, sizeof(magic));
	put_le16(header + MAGIC_SIZE, VERSION);
	put_le16(header + 18, geometry->cylinders);
	header[20] = geometry->heads;
	header[21] = geometry->sectors;
	put_le16(header + 22, geometry->precomp);
	put_le16(header + 24, geometry->landing);
	header[26] = geometry->step;
	header[AT_INTERLEAVE] = readings->interleave;
	header[AT_NOTE] = (geometry->zero_based ? NOTE_ZERO_BASED : 0) |
			  (note->open_ended ? NOTE_OPEN_ENDED : 0) |
			  (note->settled ? NOTE_SETTLED : 0);
	header[AT_NOTE + 1] = note->formatted_heads;
	header[AT_NOTE + 2] = note->formatted_sectors;
}

/* The header and the states, of which there must be enough for @geometry. */
static void write_start(const struct readings *readings,
			const struct wd_geometry *geometry, FILE *stream)
{
	u8 header[HEADER_SIZE];

	make_header(readings, geometry, header);
	fwrite(header, sizeof(header), 1, stream);
	fwrite(readings->states->bytes, 1, wd_capacity(geometry), stream);
}

void readings_note(const char *name, struct shape_note *note)
{
	int fd = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);

	if (fd < 0)
		return;
	read_note(fd, note);
	close(fd);
}

bool readings_geometry(const char *name, struct wd_geometry *geometry)
{
	int fd = open(name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
	struct wd_geometry found;
	bool known;

	if (fd < 0)
		return false;
	known = read_header(fd, &found) == VERSION &&
		!wd_geometry_problem(&found);
	close(fd);
	if (known)
		*geometry = found;
	return known;
}

int readings_init(struct readings *readings, const char *name,
		  struct sector_states *states, struct problem *problem)
{
	*readings = (struct readings){
		.name = name,
		.fd = -1,
		.states = states,
		.end = HEADER_SIZE + states->nr_sectors,
	};
	readings->newest = calloc(nr_tracks(readings), sizeof(u32 *));
	return readings->newest ? 0 : out_of_memory(problem);
}

void readings_close(struct readings *readings)
{
	u32 track;

	if (!readings->newest)
		return;
	for (track = 0; track < nr_tracks(readings); track++)
		free(readings->newest[track]);
	free(readings->newest);
	readings->newest = NULL;
	if (readings->fd >= 0)
		close(readings->fd);
}

static int damaged(const struct readings *readings, struct problem *problem)
{
	return refuse(
		problem,
		"%s is damaged, or is not a file of readings\nMove it away to go on without the earlier grades and readings.",
		readings->name);
}

static int check_header(const struct readings *readings,
			struct problem *problem)
{
	const struct wd_geometry *ours = &readings->states->geometry;
	struct wd_geometry theirs;
	unsigned int version = read_header(readings->fd, &theirs);

	if (!version)
		return damaged(readings, problem);
	if (version != VERSION)
		return refuse(problem,
			      "%s has version %u, which needs a later wdtool",
			      readings->name, version);
	if (!geometry_same_shape(ours, &theirs))
		return refuse(
			problem,
			"%s belongs to the geometry %u,%u,%u, not %u,%u,%u\nGive that geometry, or name a new image and map.",
			readings->name, theirs.cylinders, theirs.heads,
			theirs.sectors, ours->cylinders, ours->heads,
			ours->sectors);
	if (ours->zero_based != theirs.zero_based)
		return refuse(
			problem,
			"%s belongs to sectors that are numbered from %u\nLeave out --first-sector, or name a new image and map.",
			readings->name, !theirs.zero_based);
	return 0;
}

static int load_states(struct readings *readings, struct problem *problem)
{
	struct sector_states *states = readings->states;
	struct entry entry;
	ssize_t got, i;
	u8 chunk[4096];
	u32 lba = 0;

	while (lba < states->nr_sectors) {
		got = pread(readings->fd, chunk, sizeof(chunk),
			    HEADER_SIZE + lba);
		if (got <= 0)
			return damaged(readings, problem);
		for (i = 0; i < got && lba < states->nr_sectors; i++) {
			if (!entry_decode(chunk[i], &entry))
				return damaged(readings, problem);
			states_set(states, lba++, entry);
		}
	}
	states->dirty_start = states->dirty_end = 0;
	return 0;
}

int readings_load(struct readings *readings, struct problem *problem)
{
	struct record record;

	readings->fd = open(readings->name,
			    (readings->read_only ? O_RDONLY : O_RDWR) |
				    O_CLOEXEC);
	if (readings->fd < 0 && errno == ENOENT)
		return 0;
	if (readings->fd < 0)
		return cannot_write(readings->name, problem);
	if (check_header(readings, problem) || load_states(readings, problem))
		return -1;

	if (pread(readings->fd, &readings->interleave, 1, AT_INTERLEAVE) != 1)
		return damaged(readings, problem);

	read_note(readings->fd, &readings->note);

	/* A power cut can tear the last records: they end the file. */
	while (read_record(readings, readings->end, &record) &&
	       record.previous == newest(readings, record.lba))
		if (index_record(readings, &record, problem))
			return -1;
	readings_start_series(readings);
	return 0;
}

int readings_create(struct readings *readings, struct problem *problem)
{
	const struct sector_states *states = readings->states;
	struct outfile file;

	if (readings->fd < 0) {
		if (outfile_open(&file, readings->name, problem))
			return -1;
		write_start(readings, &states->geometry, file.stream);
		if (outfile_commit(&file, problem))
			return -1;
		readings->fd = open(readings->name, O_RDWR | O_CLOEXEC);
	}
	/* What follows a torn record must not pass for the next one's. */
	if (readings->fd < 0 || ftruncate(readings->fd, readings->end))
		return cannot_write(readings->name, problem);
	return 0;
}

/* Copy the records, for a file in which each lies @shift bytes further on. */
static int copy_records(const struct readings *readings, u32 shift,
			FILE *stream, struct problem *problem)
{
	u32 place = HEADER_SIZE + readings->states->nr_sectors;
	struct record record;

	while (place < readings->end) {
		unsigned int size;

		if (!read_record(readings, place, &record))
			return damaged(readings, problem);
		size = RECORD_HEAD + record.length;
		if (record.previous)
			put_le32(record.bytes + AT_PREVIOUS,
				 record.previous + shift);
		put_le32(record.bytes + size, crc32(0, record.bytes, size));
		fwrite(record.bytes, size + RECORD_CRC, 1, stream);
		place += size + RECORD_CRC;
	}
	return 0;
}

/* Returns a descriptor of the new file, or -1. */
static int rewrite(const struct readings *readings,
		   const struct wd_geometry *geometry, u32 shift,
		   struct problem *problem)
{
	struct outfile file;
	int fd;

	if (outfile_open(&file, readings->name, problem))
		return -1;
	write_start(readings, geometry, file.stream);
	fd = open(file.draft, O_RDWR | O_CLOEXEC);
	if (fd < 0 ? cannot_write(readings->name, problem) :
		     copy_records(readings, shift, file.stream, problem))
		outfile_discard(&file);
	else if (!outfile_commit(&file, problem))
		return fd;
	if (fd >= 0)
		close(fd);
	return -1;
}

int readings_resize(struct readings *readings,
		    const struct wd_geometry *geometry, struct problem *problem)
{
	u32 shift = wd_capacity(geometry) - readings->states->nr_sectors;
	u32 count = geometry->cylinders * geometry->heads, track, i;
	u32 **index = allocate(count, sizeof(*index), problem);
	int fd = -1;

	if (index &&
	    !states_reserve(readings->states, geometry->cylinders, problem))
		fd = rewrite(readings, geometry, shift, problem);
	if (fd < 0) {
		free(index);
		return -1;
	}

	for (track = 0; track < count && track < nr_tracks(readings); track++) {
		index[track] = readings->newest[track];
		readings->newest[track] = NULL;
		for (i = 0; index[track] && i < geometry->sectors; i++)
			index[track][i] += index[track][i] ? shift : 0;
	}
	readings_close(readings);
	readings->newest = index;
	readings->fd = fd;
	readings->end += shift;
	readings->series_start += readings->series_start ? shift : 0;
	states_resize(readings->states, geometry);
	return 0;
}

int readings_sync(struct readings *readings, struct problem *problem)
{
	struct sector_states *states = readings->states;
	u32 start = states->dirty_start;
	u8 header[HEADER_SIZE];

	make_header(readings, &states->geometry, header);
	if (write_at(readings->fd, readings->name, states->bytes + start,
		     states->dirty_end - start, HEADER_SIZE + start, problem) ||
	    write_at(readings->fd, readings->name, header + AT_INTERLEAVE,
		     HEADER_SIZE - AT_INTERLEAVE, AT_INTERLEAVE, problem) ||
	    sync_file(readings->fd, readings->name, problem))
		return -1;
	states->dirty_start = states->dirty_end = 0;
	return 0;
}

void readings_start_series(struct readings *readings)
{
	readings->series_start = readings->end;
}

bool readings_exist(const struct readings *readings, u32 lba)
{
	return newest(readings, lba);
}

int history_each(const struct readings *readings, u32 lba, reading_fn *visit,
		 void *context, struct problem *problem)
{
	u32 places[READINGS_MAX_RECORDS], place;
	u8 raw[WD_RAW_SIZE] = { 0 };
	struct record record;
	unsigned int i = 0;

	for (place = newest(readings, lba); place; place = record.previous) {
		if (i == ARRAY_SIZE(places) ||
		    !read_record(readings, place, &record))
			return damaged(readings, problem);
		places[i++] = place;
	}
	while (i--) {
		if (!read_record(readings, places[i], &record))
			return damaged(readings, problem);
		decode(&record, raw);
		if (visit(context, raw, record.nr_check,
			  record.flags & STARTS_SERIES))
			return -1;
	}
	return 0;
}

static void count(const struct readings *readings,
		  struct sector_history *history, const u8 *raw,
		  unsigned int nr_check, enum repair_scope scope)
{
	unsigned int sectors = readings->states->geometry.sectors;

	if (nr_check)
		tally_add(&history->tally, wd_ecc_code(nr_check, sectors), raw,
			  scope);
}

struct replay {
	const struct readings *readings;
	struct sector_history *history;
	enum repair_scope scope;
};

static int replay_reading(void *context, const u8 *raw, unsigned int nr_check,
			  bool starts_series)
{
	const struct replay *replay = context;
	struct sector_history *history = replay->history;

	if (starts_series)
		tally_start_series(&history->tally);
	history->has_series |= starts_series;
	history->nr_records++;
	memcpy(history->latest, raw, sizeof(history->latest));
	/* Readings from before series were marked keep the repairs they had. */
	count(replay->readings, history, raw, nr_check,
	      history->has_series ? replay->scope : SCOPE_ONE_BURST);
	return 0;
}

int history_load(const struct readings *readings, u32 lba,
		 struct sector_history *history, struct problem *problem)
{
	/* The sector's grade shows whether a slow search is worth repeating. */
	bool mended = states_get(readings->states, lba).grade >=
		      WD_GRADE_PROBABLE;
	struct replay replay = { readings, history,
				 mended ? SCOPE_ALL : SCOPE_QUICK };

	memset(history, 0, sizeof(*history));
	history->lba = lba;
	if (history_each(readings, lba, replay_reading, &replay, problem))
		return -1;
	history->in_series = history->nr_records &&
			     newest(readings, lba) >= readings->series_start;
	if (!history->in_series)
		tally_start_series(&history->tally);
	return 0;
}

static bool has_room(const struct readings *readings,
		     const struct sector_history *history)
{
	return history->nr_records < READINGS_MAX_RECORDS &&
	       readings->end <= (history->tally.nr_readings < FIRST_READINGS ?
					 MAX_SIZE :
					 FULL_SIZE);
}

/* A sector in a hopeless zone is read twice a run, and spared slow searches. */
static enum repair_scope scope_of_next(const struct tally *tally)
{
	return tally->series.nr_readings >= 2 ||
			       tally->nr_readings >= MANY_READINGS ?
		       SCOPE_ALL :
		       SCOPE_QUICK;
}

int history_add(struct readings *readings, struct sector_history *history,
		const u8 *data, const u8 *check, unsigned int nr_check,
		struct problem *problem)
{
	struct record record = {
		.lba = history->lba,
		.previous = newest(readings, history->lba),
		.nr_check = nr_check,
		.flags = history->in_series ? 0 : STARTS_SERIES,
	};
	u8 raw[WD_RAW_SIZE] = { 0 };

	memcpy(raw, data, WD_SECTOR_SIZE);
	memcpy(raw + WD_SECTOR_SIZE, check, nr_check);
	/* The odds that a search spends are known only from the records. */
	if (!has_room(readings, history)) {
		count(readings, history, raw, nr_check, SCOPE_NONE);
		return 0;
	}

	encode(&record, history->latest, raw);
	if (append_record(readings, &record, problem))
		return -1;
	memcpy(history->latest, raw, sizeof(raw));
	history->nr_records++;
	history->in_series = history->has_series = true;
	count(readings, history, raw, nr_check, scope_of_next(&history->tally));
	return 0;
}

const u8 *history_best(const struct sector_history *history)
{
	if (history->tally.nr_readings)
		return history->tally.best.raw;
	return history->nr_records ? history->latest : NULL;
}
