/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The wdsim file, which is one drive: a header, the IDs of every track, the
 * data of every slot, and then the faults. It is mapped shared, so each change
 * is in the file as soon as it is made. The layout is the same on 32 and 64
 * bits; numbers are in the host's byte order.
 */
#ifndef SIM_DISK_H
#define SIM_DISK_H

#include "sim/ecc.h"
#include "sim/switches.h"
#include "sim/wdsim.h"

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

#define US     1000ULL
#define MS     1000000ULL
#define SECOND 1000000000ULL

#define FILE_MAGIC   "wdsim\r\n\032"
#define FILE_VERSION 1

#define MAX_CYLINDERS 4096
#define MAX_HEADS     16
#define MAX_SEEK_US   1000000

/* Where the parts of a slot begin, in bytes. */
#define AT_ID_MARK   14
#define AT_ID_END    21
#define AT_DATA_MARK 36
#define AT_DATA	     38
#define PAD_BYTES    3

#define FIELD_BYTES (WDSIM_SECTOR_BYTES + MAX_CHECK_BYTES)

enum coding {
	UNFORMATTED,
	MFM,
	RLL,
	FOREIGN
};

/* Files store these numbers. */
enum card_kind {
	WD1002,
	WD1003,
	WD1006,
	WD1006_RLL,
	NR_CARDS
};

struct card_type {
	const char *name;
	enum coding coding;
	unsigned int cylinders;
	unsigned int gap;
	unsigned int least_gap; /* for more sectors than fit with @gap */
	bool buffered; /* the WD42C22, with its 8 KB */
};

extern const struct card_type sim_cards[NR_CARDS];

static inline unsigned int check_bytes(enum coding coding)
{
	return coding == RLL ? 7 : 4;
}

static inline unsigned int track_bytes(enum coding coding)
{
	return coding == RLL ? 15625 : 10416;
}

/* From the start of a slot to the end of its check bytes. */
static inline unsigned int field_end(enum coding coding)
{
	return AT_DATA + WDSIM_SECTOR_BYTES + check_bytes(coding);
}

/* Most check bytes are right, and those are computed only when asked for. */
enum check_state {
	CHECK_RIGHT,
	CHECK_GIVEN,
	CHECK_TORN
};

/* In a slot's head byte, where a real ID has its size too. */
#define ID_OTHER_SIZE 0x40

struct slot {
	uint16_t offset;
	uint16_t cylinder;
	uint8_t head;
	uint8_t sector;
	uint8_t marked;
	uint8_t coding;
	uint8_t check_state;
	uint8_t check[MAX_CHECK_BYTES];
};

struct track {
	/* Until first used a track is a hole, which keeps creation cheap. */
	uint8_t laid_out;
	uint8_t spare[15];
	struct slot slots[WDSIM_MAX_SLOTS];
};

/* What a FORMAT writes. */
struct track_format {
	enum coding coding;
	unsigned int gap;
	unsigned int cylinder, head;
	unsigned int nr_slots;
	const uint8_t *table; /* a flag and a sector number for each slot */
	uint8_t fill;
};

struct mechanics {
	uint32_t track_us, average_us, full_us;
	uint32_t min_step_ns; /* pulses that come sooner are lost */
	uint32_t end_stop; /* the innermost cylinder that the heads reach */
	uint32_t recalibrates; /* on a step past it */
	uint32_t precomp; /* the first cylinder that needs it */
	uint32_t reserved_from;
};

#define PRECOMP_UNKNOWN UINT32_MAX

/* The format that the drive is created with. */
struct first_format {
	uint32_t coding;
	uint32_t gap;
	uint32_t head_mask;
	uint32_t interleave, skew, cylinder_skew;
};

struct header {
	char magic[8];
	uint32_t version;
	uint32_t card;
	uint64_t seed;
	uint64_t random;
	struct wdsim_counters counters;
	struct wdsim_geometry geometry;
	uint32_t position;
	struct mechanics mechanics;
	struct first_format first;
	uint32_t nr_faults;
	uint8_t from_sector_0, other_size; /* more of the first format */
	uint8_t spare[2];
	uint32_t switches[MAX_SWITCHES];
	char violations[WDSIM_KEPT_VIOLATIONS][WDSIM_VIOLATION_BYTES];
};

/* Files store these numbers. */
enum fault_kind {
	FAULT_BURST,
	FAULT_WEAK,
	FAULT_NO_ID,
	FAULT_NO_DAM,
	FAULT_MARKED,
	FAULT_FLAW,
	FAULT_DEAD_HEAD,
	FAULT_DIES,
	FAULT_SPIN_UP,
	FAULT_LOST_IRQ,
	FAULT_SPURIOUS_IRQ,
	FAULT_STUCK_BUSY,
	FAULT_HANG,
	FAULT_WRITE,
	FAULT_NO_TRACK_0,
	FAULT_MIS_SEEK,
	FAULT_NOT_READY,
	FAULT_DIAGNOSE,
	FAULT_OFFSET,
	FAULT_FADING,
	FAULT_DRIFT,
	FAULT_POWER_CYCLE,
	NR_FAULT_KINDS
};

enum trigger {
	BY_CHANCE,
	AT_COUNT,
	FROM_COUNT,
	AFTER_TIME
};

/* A probability of 1. */
#define CERTAIN (1ULL << 32)

#define MAX_FAULT_NS  (10000000 * SECOND)
#define MAX_FLAW_BITS 125000
#define MAX_DRIFT_RPM 360

struct fault {
	uint64_t when; /* a probability, a count or a running time */
	union {
		uint64_t nr_events; /* at which it could have fired, so far */
		struct {
			uint32_t ids, data;
		} rewritten; /* a bit for each slot of a fading track */
	};
	uint64_t duration_ns;
	int32_t start; /* a bit, a byte, a code, cylinders or rpm */
	uint32_t bits;
	uint16_t cylinder;
	uint8_t head;
	uint8_t sector;
	uint8_t kind;
	uint8_t trigger;
	uint8_t spent; /* a burst written over, or a timed fault that fired */
	uint8_t one_head; /* an offset spares the others */
};

struct setting {
	uint32_t number;
	const char *word;
};

struct wdsim {
	int fd;
	size_t mapped_bytes;
	struct header *header;
	struct track *tracks;
	uint8_t *data;
	struct fault *faults;
	size_t faults_offset;
	unsigned int nr_tracks;
	struct setting switches[NR_SWITCHES];

	/* Chains of faults, by track and by kind. A link is an index plus 1. */
	uint32_t nr_faults;
	uint32_t *first_on_track;
	uint32_t first_of_kind[NR_FAULT_KINDS];
	uint32_t *next_fault;
};

/* file.c */
__attribute__((format(printf, 2, 3))) int sim_refuse(struct wdsim_error *error,
						     const char *format, ...);
/* Blame errno for the failure to @verb @path. */
int sim_fail(struct wdsim_error *error, const char *verb, const char *path);
int sim_lock(int fd, const char *path, struct wdsim_error *error);
size_t sim_faults_offset(const struct header *header);

/* mechanics.c */
struct drive_type;
struct mechanics sim_mechanics(const struct drive_type *type,
			       unsigned int cylinders);

/* platter.c; a @track is a number from sim_track_number(). */
#define NO_TRACK UINT32_MAX

uint32_t sim_track_number(const struct wdsim *disk, unsigned int cylinder,
			  unsigned int head);
struct slot *sim_slots(struct wdsim *disk, uint32_t track);
struct slot *sim_find_sector(struct wdsim *disk, uint32_t track,
			     unsigned int sector);
unsigned int sim_slots_that_fit(enum coding coding, unsigned int gap);
/* The gap with which @card formats @nr_slots, under the switches of @disk. */
unsigned int sim_gap(const struct wdsim *disk, const struct card_type *card,
		     unsigned int nr_slots);
/* Write from the index up to byte @end. */
void sim_format_track(struct wdsim *disk, uint32_t track,
		      const struct track_format *layout, unsigned int end);
/* Write the first @nr_bytes of the data; with all of them, @check if given. */
void sim_write_field(struct wdsim *disk, uint32_t track, struct slot *slot,
		     const uint8_t *data, unsigned int nr_bytes,
		     const uint8_t *check);
/* Returns the syndrome. The check bytes come only if it or @whole is set. */
uint64_t sim_read_field(struct wdsim *disk, uint32_t track,
			const struct slot *slot, uint8_t *field, bool whole);

/* fault_text.c */
bool sim_parse_number(const char *text, uint64_t *number);

/* faults.c */
uint32_t sim_random(struct wdsim *disk);
/* Chain the faults up to number @nr_faults; false if memory ran out. */
bool sim_index_faults(struct wdsim *disk, uint32_t nr_faults);
bool sim_fault_is_valid(const struct wdsim *disk, const struct fault *fault);
struct fault *sim_first_fault(const struct wdsim *disk, enum fault_kind kind);
struct fault *sim_next_fault(const struct wdsim *disk,
			     const struct fault *fault);
/* Count an event for the faults of @kind; returns one that fires, or NULL. */
const struct fault *sim_fault_fires(struct wdsim *disk, enum fault_kind kind);
bool sim_head_is_dead(const struct wdsim *disk, unsigned int head);
/* How many cylinders further in than the actuator @head lies. */
int sim_head_offset(const struct wdsim *disk, unsigned int head);
bool sim_misses_id(struct wdsim *disk, uint32_t track, const struct slot *slot);
bool sim_misses_data_mark(struct wdsim *disk, uint32_t track,
			  const struct slot *slot);
/* Set the bits that are wrong in @errors: as stored, or on one @reading. */
bool sim_field_errors(struct wdsim *disk, uint32_t track,
		      const struct slot *slot, bool reading, uint8_t *errors);
/* Cure what a new data field cures, and with @id what a new ID does. */
void sim_slot_rewritten(struct wdsim *disk, uint32_t track,
			const struct slot *slot, bool id);

#define for_each_fault(fault, disk, kind)                    \
	for ((fault) = sim_first_fault(disk, kind); (fault); \
	     (fault) = sim_next_fault(disk, fault))

#endif
