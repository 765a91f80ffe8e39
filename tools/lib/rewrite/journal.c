// SPDX-License-Identifier: GPL-2.0-only
/*
 * The file that holds a track while it is rewritten. The data is synced before
 * the header points to it, and the header is one sector, which disks write
 * whole.
 */
#include <endian.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>
#include <zlib.h>

#include "lib/rewrite/journal.h"

#define MAGIC	"wd1003 journal\n"
#define VERSION 2

enum journal_flag {
	JOURNAL_KEEPS_ORDER = 1 << 0,
	JOURNAL_ZERO_BASED = 1 << 1,
};

struct journal_header {
	char magic[16];
	__le32 version;
	__le32 pending;
	__le32 cylinders, heads, sectors;
	__le32 track;
	__le32 data_crc;
	__le32 interleave, head_skew, cylinder_skew;
	__le32 remaining;
	struct {
		__le32 lba, crc;
	} known[NR_KNOWN_SECTORS];
	u8 order[WD_MAX_SECTORS + 1];
	/* Since version 2; zeros before */
	__le32 flags;
	__le64 marks, new_marks;
	u8 reserved[348];
	__le32 crc;
};

_Static_assert(sizeof(struct journal_header) == JOURNAL_HEADER_SIZE,
	       "one sector");

u32 journal_crc(const void *bytes, size_t count)
{
	return crc32(0, bytes, count);
}

static __le32 header_crc(const struct journal_header *header)
{
	return htole32(
		journal_crc(header, offsetof(struct journal_header, crc)));
}

void journal_encode(const struct journal_record *record, u8 *bytes)
{
	u32 flags = (record->keeps_order ? JOURNAL_KEEPS_ORDER : 0) |
		    (record->geometry.zero_based ? JOURNAL_ZERO_BASED : 0);
	struct journal_header header = {
		.magic = MAGIC,
		/* An older wdtool can replay what it has all the fields for. */
		.version = htole32(flags || record->marks ? VERSION : 1),
		.flags = htole32(flags),
		.marks = htole64(record->marks),
		.new_marks = htole64(record->new_marks),
		.pending = htole32(record->pending),
		.cylinders = htole32(record->geometry.cylinders),
		.heads = htole32(record->geometry.heads),
		.sectors = htole32(record->geometry.sectors),
		.track = htole32(record->track),
		.data_crc = htole32(record->data_crc),
		.interleave = htole32(record->spacing.interleave),
		.head_skew = htole32(record->spacing.head_skew),
		.cylinder_skew = htole32(record->spacing.cylinder_skew),
		.remaining = htole32(record->remaining),
	};
	unsigned int i;

	for (i = 0; i < NR_KNOWN_SECTORS; i++) {
		header.known[i].lba = htole32(record->known[i].lba);
		header.known[i].crc = htole32(record->known[i].crc);
	}
	memcpy(header.order, record->order, sizeof(header.order));
	header.crc = header_crc(&header);
	memcpy(bytes, &header, sizeof(header));
}

static bool makes_sense(const struct journal_record *record)
{
	const struct wd_geometry *geometry = &record->geometry;
	const struct spacing *spacing = &record->spacing;
	unsigned int i, tracks = geometry->cylinders * geometry->heads;
	struct wd_op op = {
		.code = WD_OP_FORMAT,
		.flags = WD_OP_BLIND,
		.geometry = *geometry,
		.marks = record->marks,
	};

	memcpy(op.order, record->order, sizeof(op.order));
	if (wd_geometry_problem(geometry) ||
	    (record->pending && wd_op_problem(&op)))
		return false;
	for (i = 0; i < NR_KNOWN_SECTORS; i++)
		if (record->known[i].lba != NO_SECTOR &&
		    record->known[i].lba >= wd_capacity(geometry))
			return false;
	return !(record->new_marks & ~record->marks) &&
	       record->track < tracks && record->remaining <= tracks &&
	       spacing->interleave <= geometry->sectors &&
	       spacing->head_skew < geometry->sectors &&
	       spacing->cylinder_skew < geometry->sectors;
}

const char *journal_decode(const u8 *bytes, struct journal_record *record)
{
	struct journal_header header;
	unsigned int i;

	memcpy(&header, bytes, sizeof(header));
	if (memcmp(header.magic, MAGIC, sizeof(header.magic)) != 0)
		return "is not a journal";
	if (le32toh(header.version) > VERSION)
		return "is the journal of a later release";
	*record = (struct journal_record){
		.geometry = geometry_plain(le32toh(header.cylinders),
					   le32toh(header.heads),
					   le32toh(header.sectors)),
		.pending = header.pending != 0,
		.track = le32toh(header.track),
		.marks = le64toh(header.marks),
		.new_marks = le64toh(header.new_marks),
		.keeps_order = le32toh(header.flags) & JOURNAL_KEEPS_ORDER,
		.data_crc = le32toh(header.data_crc),
		.spacing.interleave = le32toh(header.interleave),
		.spacing.head_skew = le32toh(header.head_skew),
		.spacing.cylinder_skew = le32toh(header.cylinder_skew),
		.remaining = le32toh(header.remaining),
	};
	for (i = 0; i < NR_KNOWN_SECTORS; i++) {
		record->known[i].lba = le32toh(header.known[i].lba);
		record->known[i].crc = le32toh(header.known[i].crc);
	}
	record->geometry.zero_based = !!(le32toh(header.flags) &
					 JOURNAL_ZERO_BASED);
	memcpy(record->order, header.order, sizeof(record->order));
	if (header.crc != header_crc(&header) || !makes_sense(record))
		return "is a journal with a damaged header";
	return NULL;
}

static size_t data_size(const struct journal *journal)
{
	return (size_t)journal->record.geometry.sectors * WD_SECTOR_SIZE;
}

static int put(int fd, const void *bytes, size_t count, off_t offset)
{
	errno = ENOSPC; /* what a short write means */
	if (pwrite(fd, bytes, count, offset) != (ssize_t)count)
		return -1;
	return fsync(fd);
}

static int journal_failed(const char *path, struct problem *problem)
{
	return failure(
		problem,
		"cannot write %s: %s\nNo data is lost. Make room there, and run the command again.",
		path, strerror(errno));
}

/* In memory a track stays pending unless the file surely says otherwise. */
static int put_header(struct journal *journal, bool pending,
		      struct problem *problem)
{
	struct journal_record record = journal->record;
	u8 header[JOURNAL_HEADER_SIZE];

	record.pending = pending;
	journal_encode(&record, header);
	if (put(journal->fd, header, sizeof(header), 0))
		return journal_failed(journal->path, problem);
	journal->record.pending = pending;
	return 0;
}

int journal_hold(struct journal *journal, struct problem *problem)
{
	if (put(journal->fd, journal->data, data_size(journal),
		JOURNAL_HEADER_SIZE))
		return journal_failed(journal->path, problem);
	journal->record.data_crc = journal_crc(journal->data,
					       data_size(journal));
	return put_header(journal, true, problem);
}

int journal_release(struct journal *journal, struct problem *problem)
{
	return put_header(journal, false, problem);
}

const char *journal_aside_name(const struct journal *journal,
			       char path[PATH_MAX])
{
	const struct journal_record *record = &journal->record;

	/* With the sum in its name, it can replace nothing but itself. */
	snprintf(path, PATH_MAX, "%s.%u-%u.%08x", journal->path,
		 record->track / record->geometry.heads,
		 record->track % record->geometry.heads, record->data_crc);
	return path;
}

int journal_set_aside(const struct journal *journal, struct problem *problem)
{
	char path[PATH_MAX];
	int fd, result;

	fd = open(journal_aside_name(journal, path),
		  O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	if (fd < 0)
		return journal_failed(path, problem);
	if (put(fd, journal->data, data_size(journal), 0))
		result = journal_failed(path, problem);
	else
		result = sync_name(path, problem);
	close(fd);
	return result;
}

static int create(struct journal *journal, const struct wd_geometry *geometry,
		  struct problem *problem)
{
	unsigned int i;

	journal->record = (struct journal_record){ .geometry = *geometry };
	for (i = 0; i < NR_KNOWN_SECTORS; i++)
		journal->record.known[i].lba = NO_SECTOR;
	if (!put_header(journal, false, problem))
		return sync_name(journal->path, problem);
	unlink(journal->path); /* half a header would pass for damage */
	return -1;
}

static int load(struct journal *journal, const struct wd_geometry *geometry,
		struct problem *problem)
{
	const struct wd_geometry *own = &journal->record.geometry;
	u8 header[JOURNAL_HEADER_SIZE] = { 0 };
	const char *wrong;
	ssize_t size;

	if (pread(journal->fd, header, sizeof(header), 0) < 0)
		return failure(problem, "%s: %s", journal->path,
			       strerror(errno));
	wrong = journal_decode(header, &journal->record);
	if (wrong)
		return refuse(problem, "%s %s\nIt is left as it is.",
			      journal->path, wrong);
	if (!geometry_same_shape(own, geometry) ||
	    own->zero_based != geometry->zero_based)
		return refuse(
			problem,
			"%s is the journal of a disk of %u,%u,%u%s\nGive that geometry, or name another file.",
			journal->path, own->cylinders, own->heads, own->sectors,
			own->zero_based ? ", numbered from sector 0" : "");
	if (!journal->record.pending)
		return 0;
	size = (ssize_t)data_size(journal);
	if (pread(journal->fd, journal->data, size, JOURNAL_HEADER_SIZE) !=
		    size ||
	    journal_crc(journal->data, size) != journal->record.data_crc)
		return failure(
			problem,
			"%s: its copy of track %u/%u is damaged\nIt is left as it is. See with 'wdtool scan' whether the track still reads.",
			journal->path, journal->record.track / own->heads,
			journal->record.track % own->heads);
	return 0;
}

static void warn_if_volatile(const struct journal *journal)
{
	struct statfs fs;

	if (!fstatfs(journal->fd, &fs) &&
	    ((u32)fs.f_type == TMPFS_MAGIC || (u32)fs.f_type == RAMFS_MAGIC))
		notice("%s is in RAM: a crash or a power cut can lose a track",
		       journal->path);
}

static int adopt(struct journal *journal, const struct wd_geometry *geometry,
		 struct problem *problem)
{
	struct stat status;

	if (fstat(journal->fd, &status) || !S_ISREG(status.st_mode))
		return refuse(problem, "the journal %s must be a regular file",
			      journal->path);
	if (flock(journal->fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return failure(problem, "%s is in use by another program",
			       journal->path);
	if (status.st_size ? load(journal, geometry, problem) :
			     create(journal, geometry, problem))
		return -1;
	warn_if_volatile(journal);
	return 0;
}

int journal_open(struct journal *journal, const char *path,
		 const struct wd_geometry *geometry, struct problem *problem)
{
	journal->path = path;
	journal->fd = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOCTTY, 0600);
	if (journal->fd < 0)
		return failure(problem, "cannot open the journal %s: %s", path,
			       strerror(errno));
	if (!adopt(journal, geometry, problem))
		return 0;
	close(journal->fd);
	return -1;
}

void journal_close(struct journal *journal)
{
	if (!journal->record.pending && !journal->record.remaining)
		unlink(journal->path);
	close(journal->fd);
}
