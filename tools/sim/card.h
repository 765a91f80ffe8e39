/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The running card. Its two halves each have a timer: the host side (bus.c,
 * command.c) and the disk side (sector.c, format.c, drive.c). transfer.c joins
 * them through the sector buffer. Bit names are those of the WD1002-WAH sheet.
 */
#ifndef SIM_CARD_H
#define SIM_CARD_H

#include "sim/disk.h"
#include "sim/sim.h"

enum {
	ST_ERR = 0x01,
	ST_IDX = 0x02,
	ST_CRD = 0x04,
	ST_DRQ = 0x08,
	ST_SC = 0x10,
	ST_WF = 0x20,
	ST_RDY = 0x40,
	ST_BSY = 0x80
};
enum {
	ER_DM = 0x01,
	ER_TK = 0x02,
	ER_AC = 0x04,
	ER_ID = 0x10,
	ER_ECC = 0x40,
	ER_BB = 0x80
};
enum {
	FD_MASK = 0x02,
	FD_RST = 0x04,
	FD_HS3EN = 0x08
};
enum {
	SDH_HEAD = 0x0f,
	SDH_DS = 0x10,
	SDH_MODE = 0xe0,
	SDH_ECC_512 = 0xa0
};

#define NO_PRECOMP     0xff
#define BUFFER_SECTORS 16

/* Even with no firmware delay, BSY is set for long enough to be seen. */
#define REACTION_NS (2 * US)
/* What a command takes where nothing rotates. */
#define EMULATED_NS (2 * MS)

struct task_file {
	uint8_t precomp, error, count, sector, cylinder_low, cylinder_high, sdh;
};

struct address {
	unsigned int cylinder, head, sector;
};

enum operation {
	OP_UNKNOWN,
	OP_RESTORE,
	OP_SEEK,
	OP_READ,
	OP_WRITE,
	OP_VERIFY,
	OP_FORMAT,
	OP_DIAGNOSE,
	OP_SET_PARAMETERS,
};

/* The current command, as the task file stood when it was given. */
struct command {
	enum operation operation;
	struct drive *drive;
	struct task_file given;
	struct address start;
	unsigned int count;
	bool is_long;
	bool retries;
	bool awaits_sc; /* a RESTORE or a scan comes before its seek */
	uint8_t refusal; /* an error that is certain before anything moves */
};

struct drive {
	struct wdsim *disk; /* NULL if none is on the cable */
	uint64_t earlier_ns; /* running time before this power-up */
	uint64_t settled_at;
	uint64_t not_ready_until; /* not ready before then */
	uint64_t phase_ns; /* of the spindle, which a power cycle changes */
	bool write_fault;
	unsigned int head;
	/* The last seek, for a reset that cuts it short. */
	struct {
		uint64_t first_pulse, last_pulse, step_ns;
		int from, direction;
	} seek;

	/* The card's own record of it. */
	unsigned int cylinder;
	unsigned int heads, sectors;
	bool has_parameters;
	uint64_t step_ns;
};

enum phase {
	IDLE,
	BUSY,
	TO_HOST,
	FROM_HOST
};

enum host_event {
	HOST_FINISH,
	HOST_FIRST_DRQ,
	HOST_SERVE,
	HOST_DIAGNOSED,
	HOST_RESET_OVER,
};

enum disk_event {
	DISK_STEP_OUT,
	DISK_SCANNED,
	DISK_FAILED,
	DISK_NO_ID,
	DISK_BAD_BLOCK,
	DISK_NO_DATA_MARK,
	DISK_FIELD_PASSED,
	DISK_FORMATTED,
};

struct buffered_sector {
	struct address address;
	uint64_t ready_at;
	uint8_t error;
	uint8_t retried; /* errors that a retry overcame */
	bool corrected;
	bool has_data;
	uint8_t field[FIELD_BYTES];
};

/*
 * Consecutive sectors on their way through the buffer. The counts run from the
 * start of the stream, which on a WD1006 can span many commands.
 */
struct sector_queue {
	struct buffered_sector ring[BUFFER_SECTORS];
	uint64_t first, end; /* of the current command */
	uint64_t host, disk; /* sectors that each side has finished */
	struct address next; /* for the disk side */
	bool next_starts_track;
	uint64_t host_not_before;
	uint8_t error; /* that stopped the disk side */
	bool stopped;
	/* Set while a later read may use the contents. */
	const struct drive *cached;
	bool cached_long;
};

/* What the disk side is doing: one sector, one FORMAT or one RESTORE. */
struct job {
	struct buffered_sector *sector;
	struct address target;
	uint32_t track;
	struct slot *slot;
	bool ahead; /* no command has asked for the sector yet */
	bool misplaced; /* the image holds it on another track than named */
	bool reseek_done;
	unsigned int reads;
	uint8_t retried_error;
	uint64_t syndrome;
	uint64_t write_gate_at; /* SIM_NEVER unless it is to write */
	struct track_format layout;
	unsigned int steps_left;
	bool misses_track_0; /* to track 0 */
};

struct sim {
	uint64_t next_event;
	enum phase phase;
	unsigned int position, length; /* of the host in @buffer */
	uint8_t buffer[FIELD_BYTES];

	uint64_t now;
	uint64_t host_at, disk_at, spurious_at;
	enum host_event host_event;
	enum disk_event disk_event;

	enum card_kind kind;
	const struct card_type *type;
	struct wdsim *config; /* holds the card's switches */
	struct drive drives[2];

	struct task_file registers;
	uint8_t control;
	uint8_t flags; /* ST_ERR and ST_CRD */
	uint8_t final_error; /* for HOST_FINISH */
	uint64_t busy_shows_at;
	uint64_t sc_shows_until; /* whatever the drive does */
	uint64_t check_byte_at;
	uint64_t reset_at;
	const struct drive *last_moved;
	bool lines_are_frozen; /* by an abort, until a reset */
	uint8_t frozen_lines;
	bool hung;
	bool has_step_rate;
	bool changed_drive; /* since the last RESTORE */
	bool must_scan; /* for an ID, to learn where the new drive is */

	sim_irq_fn *irq;
	void *irq_context;
	bool irq_pending, irq_spurious, irq_level;
	unsigned int nr_violations; /* printed so far */

	struct command command;
	struct sector_queue stream;
	struct job job;

	/* Used in place of a file when the card has no drive. */
	struct wdsim no_disk;
	struct header no_header;
};

static inline bool card_is(const struct sim *sim, enum sim_switch which,
			   const char *word)
{
	return sim_is(sim->config, which, word);
}

static inline uint64_t card_number(const struct sim *sim, enum sim_switch which)
{
	return sim_number(sim->config, which);
}

static inline uint64_t later(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

static inline uint64_t sooner(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline bool rotates(const struct sim *sim)
{
	return card_is(sim, SW_ROTATION, "yes");
}

/* When the firmware, told now, can first match an ID. */
static inline uint64_t after_turnaround(const struct sim *sim)
{
	return sim->now + (rotates(sim) ? card_number(sim, SW_COMMAND_US) * US :
					  EMULATED_NS);
}

static inline struct drive *selected_drive(struct sim *sim)
{
	return &sim->drives[!!(sim->registers.sdh & SDH_DS)];
}

/* The file that holds the counters and the faults for @drive. */
static inline struct wdsim *file_of(const struct sim *sim,
				    const struct drive *drive)
{
	return drive->disk ?: sim->config;
}

static inline struct wdsim_counters *counters_of(const struct sim *sim)
{
	return &file_of(sim, sim->command.drive)->header->counters;
}

/* card.c */
void sim_host_timer(struct sim *sim, uint64_t at, enum host_event event);
void sim_disk_timer(struct sim *sim, uint64_t at, enum disk_event event);
void sim_reschedule(struct sim *sim);
void sim_interrupt(struct sim *sim);
void sim_set_irq(struct sim *sim, bool pending);
__attribute__((format(printf, 2, 3))) void sim_violation(struct sim *sim,
							 const char *format,
							 ...);

/* command.c */
void sim_command(struct sim *sim, uint8_t opcode);
void sim_host_event(struct sim *sim);
void sim_start_seek(struct sim *sim);
void sim_go_busy(struct sim *sim);
void sim_open_buffer(struct sim *sim, enum phase direction);
void sim_show_error(struct sim *sim, uint8_t error);
void sim_clear_error(struct sim *sim);
void sim_finish(struct sim *sim, uint8_t error);
void sim_finish_at(struct sim *sim, uint64_t at, uint8_t error);
void sim_stop(struct sim *sim);
void sim_power_up(struct sim *sim);
void sim_reset_begins(struct sim *sim);
void sim_reset_ends(struct sim *sim);

/* address.c */
/* A sector number that no ID has. */
#define NO_SECTOR 256

struct address sim_successor(const struct sim *sim, struct address address);
/* Start a new job, at the place where the card keeps what the host @named. */
void sim_new_job(struct sim *sim, struct address named);

/* transfer.c */
void sim_start_reading(struct sim *sim);
void sim_start_writing(struct sim *sim);
void sim_serve_host(struct sim *sim);
void sim_buffer_emptied(struct sim *sim);
void sim_buffer_filled(struct sim *sim);
void sim_sector_done(struct sim *sim, uint8_t error);

/* sector.c */
void sim_start_sector(struct sim *sim, struct buffered_sector *sector,
		      bool ahead, uint64_t not_before);
void sim_scan_before_seek(struct sim *sim);
void sim_start_restore(struct sim *sim);
void sim_disk_event(struct sim *sim);
void sim_stop_disk(struct sim *sim);

/* format.c */
void sim_start_format(struct sim *sim);
uint8_t sim_format_error(const struct sim *sim);
void sim_format_ends(struct sim *sim);
void sim_tear_format(struct sim *sim);
void sim_count_write(struct sim *sim, unsigned int nr_sectors);

/* drive.c; without a @drive, they act on that of the current command. */
/* RDY, WF, SC and IDX of the selected drive, as the card sees them. */
uint8_t sim_drive_lines(struct sim *sim);
/* When the drive is next not ready; now, if it is not. */
uint64_t sim_ready_until(const struct sim *sim, const struct drive *drive);
void sim_cut_seek(struct sim *sim, struct drive *drive);
void sim_power_cycle(struct drive *drive);
bool sim_drive_usable(const struct sim *sim);
/* Returns the time of the last step pulse. */
uint64_t sim_seek(struct sim *sim, unsigned int cylinder);
void sim_step_out(struct sim *sim);
/* Both set the job's track, and return the time from which it can be read. */
uint64_t sim_select_head(struct sim *sim);
uint64_t sim_position(struct sim *sim);
bool sim_precompensates(const struct sim *sim);
unsigned int sim_id_head(const struct sim *sim);

/* spindle.c; where nothing rotates, nothing takes any time to pass. */
bool sim_at_index(const struct sim *sim, const struct drive *drive);
uint64_t sim_revolution_ns(const struct sim *sim);
uint64_t sim_bytes_ns(const struct sim *sim, unsigned int nr_bytes);
/* When byte @offset of the track next passes, at or after @from. */
uint64_t sim_passes_at(const struct sim *sim, uint64_t from,
		       unsigned int offset);

#endif
