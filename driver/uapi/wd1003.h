/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * The ioctls of /dev/wdX. Every structure has the same layout on 32 and 64
 * bit, and reserved fields must be zero.
 */
#ifndef _UAPI_WD1003_H
#define _UAPI_WD1003_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define WD_SECTOR_SIZE	 512
#define WD_MAX_CYLINDERS 2048
#define WD_MAX_HEADS	 16
#define WD_MAX_SECTORS	 63
#define WD_MAX_STEP	 15
#define WD_MAX_CHECK	 7
#define WD_NO_PRECOMP	 0xffff

/**
 * struct wd_geometry - what the card cannot find out about a drive
 * @cylinders: 1 to WD_MAX_CYLINDERS; 0 in a geometry that is not set
 * @heads: 1 to WD_MAX_HEADS
 * @sectors: per track, 1 to WD_MAX_SECTORS
 * @precomp: first cylinder with write precompensation, or WD_NO_PRECOMP
 * @landing: where the heads park; may lie past the last cylinder
 * @step: the card's step rate code; 0 suits every drive that buffers steps
 * @zero_based: 1 if a track's IDs count from 0, as on some machines that are no
 *	PC. Only the card sees that: sectors count from 1 throughout this header.
 * @reserved: zero
 */
struct wd_geometry {
	__u16 cylinders;
	__u8 heads;
	__u8 sectors;
	__u16 precomp;
	__u16 landing;
	__u8 step;
	__u8 zero_based;
	__u8 reserved[6];
};

enum wd_op_code {
	/* On the sectors of one track */
	WD_OP_READ = 1,
	WD_OP_READ_LONG, /* one raw reading each, surely from the platter */
	WD_OP_WRITE,
	WD_OP_FORMAT,
	/* On the heads; these end when they have settled */
	WD_OP_SEEK,
	WD_OP_RESTORE,
	WD_OP_PARK,
	/* These need no geometry, and move no head */
	WD_OP_EXAMINE, /* wait for the drive, and learn whether it is IDE */
	WD_OP_DIAGNOSE, /* the card's self-test; see wd_info.diagnostic */
	WD_OP_REVIVE, /* forget that the drive died or had a write fault */
	WD_NR_OP_CODES
};

enum wd_policy {
	WD_POLICY_DEFAULT, /* whichever is set for the drive */
	WD_POLICY_GENTLE,
	WD_POLICY_NORMAL,
	WD_POLICY_STUBBORN,
	WD_NR_POLICIES
};

enum wd_op_flag {
	/* Take the sectors in ascending order, by multi-sector commands. */
	WD_OP_IN_ORDER = 1 << 0,
	/* WRITE: read the sectors back and compare them. */
	WD_OP_READ_BACK = 1 << 1,
	/* FORMAT: do not look for an ID first. For tracks that have none. */
	WD_OP_BLIND = 1 << 2,
	/* Move no data in the interrupt handler: a UART with no FIFO cannot wait. */
	WD_OP_BRIEF_IRQ = 1 << 3,
};

enum wd_grade {
	WD_GRADE_NONE, /* not read */
	WD_GRADE_UNRECOVERED,
	WD_GRADE_PROBABLE,
	WD_GRADE_CORRECTED,
	WD_GRADE_VERIFIED,
	WD_NR_GRADES
};

enum wd_fault {
	WD_FAULT_NONE,
	/* Of one sector */
	WD_FAULT_DATA,
	WD_FAULT_CORR, /* the card corrected it, and nothing confirms that */
	WD_FAULT_NO_ID,
	WD_FAULT_NO_DAM,
	WD_FAULT_BAD_MARK,
	WD_FAULT_MISMATCH, /* it did not read back as written */
	WD_FAULT_TIMEOUT,
	WD_FAULT_ABORTED,
	/* Of the drive or the card: these end an operation */
	WD_FAULT_WRITE,
	WD_FAULT_NO_TRACK0,
	WD_FAULT_NOT_READY, /* not yet: pause, then repeat the operation */
	WD_FAULT_DEAD,
	WD_FAULT_CYLINDER, /* the card cannot count that far */
	/* Of the request: the card was not touched */
	WD_FAULT_READ_ONLY,
	WD_FAULT_INVALID,
	/* Its caller has gone, so no ioctl ever returns this one. */
	WD_FAULT_CANCELLED,
	WD_NR_FAULTS
};

/* The steps of recovery; bit numbers in wd_result.tried. */
enum wd_remedy {
	WD_REMEDY_RETRY,
	WD_REMEDY_LONG,
	WD_REMEDY_APPROACH,
	WD_REMEDY_RESTORE,
	WD_REMEDY_CARD_RETRIES,
	WD_REMEDY_RESET,
	WD_NR_REMEDIES
};

/**
 * struct wd_result - what became of one sector
 * @done_us: when the card finished the last attempt, after wd_op.start_us
 * @attempts: commands spent on it, up to 255; 0 if it was not reached
 * @fault: enum wd_fault; none if it was written, or read at the grade
 *	corrected or verified, or if READ_LONG delivered its bytes
 * @first_fault: the fault of the first attempt; none if that was clean
 * @grade: enum wd_grade
 * @tried: a bit for each enum wd_remedy that was applied
 * @burst_bits: length of the burst that was corrected, if known
 * @has_data: the buffer holds bytes of this sector, if only the best guess.
 *	After READ_LONG of a marked sector they may be another sector's.
 * @nr_check: how many bytes of @check were read
 * @check: the check bytes, in disk order
 * @reserved: zero
 */
struct wd_result {
	__u32 done_us;
	__u8 attempts;
	__u8 fault;
	__u8 first_fault;
	__u8 grade;
	__u8 tried;
	__u8 burst_bits;
	__u8 has_data;
	__u8 nr_check;
	__u8 check[WD_MAX_CHECK];
	__u8 reserved;
};

#define WD_SECTOR_BIT(sector) ((__u64)1 << (sector))
#define WD_TRACK_MASK(nr)     ((((__u64)1 << (nr)) - 1) << 1)

/**
 * struct wd_op - one operation, on at most one track
 * @code: enum wd_op_code
 * @policy: enum wd_policy
 * @flags: enum wd_op_flag
 * @max_failures: stop once so many sectors have failed; 0 for no limit
 * @cylinder: from 0
 * @head: from 0
 * @fault: out: why the operation was cut short, or none. A failed sector
 *	shows only in @result.
 * @geometry: the geometry to work by; if not set, the attached one
 * @sectors: WD_SECTOR_BIT() of each sector wanted. FORMAT erases whatever is
 *	under the head, so it first seeks the ID of one of these, and ends with
 *	WD_FAULT_NO_ID if it finds none.
 * @no_recovery: those of @sectors that get one attempt, whatever @policy says
 * @marks: FORMAT: the sectors whose ID gets the bad-block mark
 * @order: FORMAT: the sector number in each slot; each must occur once
 * @start_us: out: the start, on the driver's monotonic clock
 * @elapsed_us: out: how long the operation took
 * @more_tracks: a hint with the READ of a whole track: so many of the next
 *	tracks will be read straight after it, so the card may run on into them
 * @reserved: zero
 * @result: out: indexed by sector number, and valid for those in @sectors
 */
struct wd_op {
	__u8 code;
	__u8 policy;
	__u8 flags;
	__u8 max_failures;
	__u16 cylinder;
	__u8 head;
	__u8 fault;
	struct wd_geometry geometry;
	__u64 sectors;
	__u64 no_recovery;
	__u64 marks;
	__u8 order[WD_MAX_SECTORS + 1];
	__u64 start_us;
	__u32 elapsed_us;
	__u8 more_tracks;
	__u8 reserved[3];
	struct wd_result result[WD_MAX_SECTORS + 1];
};

/**
 * struct wd_ioc_op - the argument of WD_IOC_OP
 * @op: the operation
 * @data: address of the track's data: sector n lies at (n - 1) * 512
 * @data_size: bytes at @data; must reach the end of the highest sector wanted
 * @reserved: zero
 */
struct wd_ioc_op {
	struct wd_op op;
	__u64 data;
	__u32 data_size;
	__u32 reserved;
};

enum wd_state {
	WD_STATE_UNTOUCHED,
	WD_STATE_WAITING, /* for the drive to become ready */
	WD_STATE_RUNNING,
	WD_STATE_DEAD,
	WD_NR_STATES
};

enum wd_counter {
	WD_COUNT_READ, /* sectors */
	WD_COUNT_WRITTEN,
	WD_COUNT_RECOVERED, /* good, but not at the first attempt */
	WD_COUNT_CORRECTED,
	WD_COUNT_FAILED,
	WD_COUNT_RETRIES, /* commands */
	WD_COUNT_LONG_READS,
	WD_COUNT_RESTORES,
	WD_COUNT_FORMATS,
	WD_COUNT_TIMEOUTS,
	WD_COUNT_RESETS,
	WD_COUNT_LOST_IRQS,
	WD_NR_COUNTERS
};

enum wd_info_flag {
	WD_INFO_READ_ONLY = 1 << 0,
	WD_INFO_POLLING = 1 << 1,
	WD_INFO_IDE = 1 << 2, /* known only once the drive has been examined */
	WD_INFO_CACHE = 1 << 3, /* a repeated read came from the card's RAM */
	WD_INFO_NO_TRACK0 = 1 << 4,
	WD_INFO_WRITE_FAULT = 1 << 5,
	WD_INFO_READ_BACK = 1 << 6,
	WD_INFO_PLANNING = 1 << 7,
};

/**
 * struct wd_rotation - what the driver has learned from completion times
 * @revolution_us: 0 while nothing is known
 * @slot_us: from one slot to the next
 * @turnaround_us: from the end of a read until the next can catch a sector
 * @interleave: slots from one sector to the next; 0 for an odd table
 * @head_skew: slots by which each head's table lags the previous head's
 * @cylinder_skew: the same, from the last head to the next cylinder
 * @reserved: zero
 * @order: the sector numbers in slot order, on the track last used
 */
struct wd_rotation {
	__u32 revolution_us;
	__u32 slot_us;
	__u32 turnaround_us;
	__u8 interleave;
	__u8 head_skew;
	__u8 cylinder_skew;
	__u8 reserved;
	__u8 order[WD_MAX_SECTORS + 1];
};

/**
 * struct wd_info - the state of a drive and its card
 * @geometry: the attached geometry, if there is one
 * @io: the card's first port
 * @irq: its interrupt, or 0
 * @unit: 0 or 1
 * @state: enum wd_state
 * @policy: enum wd_policy
 * @status: the status register, as last seen for this drive
 * @diagnostic: the code of the card's last self-test; 1 is a pass
 * @flags: enum wd_info_flag
 * @reserved: zero
 * @rotation: see struct wd_rotation
 * @counters: indexed by enum wd_counter
 */
struct wd_info {
	struct wd_geometry geometry;
	__u16 io;
	__u8 irq;
	__u8 unit;
	__u8 state;
	__u8 policy;
	__u8 status;
	__u8 diagnostic;
	__u32 flags;
	__u32 reserved;
	struct wd_rotation rotation;
	__u64 counters[24];
};

enum wd_attach_flag {
	WD_ATTACH_READ_ONLY = 1 << 0,
	WD_ATTACH_NO_SCAN = 1 << 1, /* BLKRRPART will not read the disk */
};

/**
 * struct wd_attach - the argument of WD_IOC_ATTACH; follow it with BLKRRPART
 * @geometry: of the block device; one that is not set detaches it
 * @flags: enum wd_attach_flag
 * @reserved: zero
 */
struct wd_attach {
	struct wd_geometry geometry;
	__u32 flags;
	__u32 reserved;
};

/*
 * WD_IOC_OP needs CAP_SYS_RAWIO, and WD_IOC_ATTACH needs CAP_SYS_ADMIN. Both
 * work on the whole disk only. WRITE and FORMAT also need a descriptor that is
 * open for writing; they and WD_IOC_ATTACH fail with EBUSY while the disk has
 * another opener. WD_IOC_OP fails with ESHUTDOWN once the machine is going down.
 *
 * A job of several writes begins with WD_IOC_LOCK, which needs what a WRITE
 * needs. Every open of the disk or a partition then fails with EBUSY, and so
 * does BLKRRPART, until WD_IOC_UNLOCK or until the descriptor is closed.
 */
#define WD_IOC_MAGIC  0xd3
#define WD_IOC_INFO   _IOR(WD_IOC_MAGIC, 1, struct wd_info)
#define WD_IOC_OP     _IOWR(WD_IOC_MAGIC, 2, struct wd_ioc_op)
#define WD_IOC_ATTACH _IOW(WD_IOC_MAGIC, 3, struct wd_attach)
#define WD_IOC_LOCK   _IO(WD_IOC_MAGIC, 4)
#define WD_IOC_UNLOCK _IO(WD_IOC_MAGIC, 5)

#endif
