/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What wdagent and its near end say to each other; see
 * docs/internals/agent-protocol.md. These structures are the bytes on the line:
 * they are little-endian, and have no padding under bcc or gcc.
 */
#ifndef AGENT_PROTOCOL_H
#define AGENT_PROTOCOL_H

typedef unsigned char u8;
typedef unsigned short u16;

/* In the version field of the link's frames */
#define AGENT_VERSION 0x41

#define AGENT_SECTOR_SIZE 512
#define AGENT_MAX_SECTORS 26 /* in one command */
#define AGENT_MAX_CHECK	  7

/* The rates are 115,200 baud divided by these. */
#define AGENT_TOP_BAUD 115200
#define AGENT_DIVISORS         \
	{                      \
		1, 2, 3, 6, 12 \
	}
#define AGENT_NR_RATES 5

enum agent_frame_type {
	AGENT_REQUEST = 1, /* struct agent_request; after AGENT_PUT, data */
	AGENT_SECTOR, /* the request's number, the slot, and 512 bytes */
	AGENT_REPLY, /* struct agent_reply; it ends the agent's turn */
	AGENT_NO_SESSION,
	AGENT_GARBLED /* bytes came, but no sound frame */
};

enum agent_code {
	/* These do not touch the drive. */
	AGENT_OPEN = 1,
	AGENT_PUT, /* set at.count slots from slot at.sector on, for a write */
	AGENT_FETCH, /* send those slots of the last read again */
	AGENT_SLEEP, /* for at.count ticks */
	/* These do. */
	AGENT_RESET,
	AGENT_DIAGNOSE,
	AGENT_SELECT,
	AGENT_IDENTIFY,
	AGENT_SET_GEOMETRY,
	AGENT_RESTORE,
	AGENT_SEEK,
	AGENT_READ,
	AGENT_READ_LONG,
	AGENT_JOIN, /* finish the read that was begun ahead */
	/* These alter the disk. */
	AGENT_WRITE,
	AGENT_FORMAT, /* slot 0 has 80 or 00, and the ID's number, for each */
	AGENT_NR_CODES
};

/* Flags of a request */
#define AGENT_RETRIES 0x01 /* leave the controller's own retries on */
#define AGENT_NO_DATA 0x02 /* send the results of a read, but no sector */
#define AGENT_AGAIN_IF_QUICK \
	0x04 /* repeat a read that a cache may have served */
#define AGENT_NO_SETTLE 0x08 /* after an error an IDE disk may show no SC */

struct agent_place {
	u16 cylinder;
	u8 head;
	u8 sector; /* as its ID has it */
	u8 count;
	u8 unused;
};

struct agent_request {
	u8 number; /* one more than the last; the same again only gets the reply */
	u8 code;
	u8 flags;
	u8 unit;
	u8 heads;
	u8 sectors;
	u8 step;
	u8 fill; /* AGENT_PUT: the byte for whatever its data leaves open */
	u16 precomp;
	struct agent_place at;
	struct agent_place ahead; /* to read next, if this read is all clean */
};

/* The numbers are those of enum wd_fault. */
enum agent_fault {
	AGENT_OK = 0,
	AGENT_BAD_DATA = 1,
	AGENT_CORRECTED = 2,
	AGENT_NO_ID = 3,
	AGENT_NO_DAM = 4,
	AGENT_BAD_MARK = 5,
	AGENT_TIMEOUT = 7,
	AGENT_ABORTED = 8,
	AGENT_WRITE_FAULT = 9,
	AGENT_NO_TRACK0 = 10,
	AGENT_NOT_READY = 11,
	AGENT_READ_ONLY = 14,
	AGENT_INVALID = 15
};

/* The timer's count falls 1,193,182 times a second, and wraps at each tick. */
struct agent_time {
	u16 count;
	u16 ticks;
};

#define AGENT_TIMER_HZ 1193182

/* In the state of a result */
#define AGENT_FAULT_MASK 0x0f
#define AGENT_HAS_DATA	 0x10
#define AGENT_IS_FILL	 0x20 /* all its bytes are @fill, so it is not sent */
#define AGENT_IS_COPY	 0x40 /* nor is one that equals the sector before it */

struct agent_result {
	u8 state;
	u8 fill;
	struct agent_time done;
};

struct agent_drive {
	u16 io; /* of the task file; 0 for the BIOS, which gives the rest */
	u16 cylinders; /* 0 if it has no such drive */
	u8 heads;
	u8 sectors;
};

/* Flags of a reply */
#define AGENT_ISSUED	  0x01 /* the controller was given the command */
#define AGENT_WRITABLE	  0x02
#define AGENT_READS_AHEAD 0x04
#define AGENT_IDE	  0x08 /* AGENT_IDENTIFY, and a BIOS's AGENT_OPEN */
#define AGENT_NEEDS_RESET 0x10 /* a write that failed still asks for data */

struct agent_reply {
	u8 number;
	u8 fault; /* of the command as a whole; then there are no results */
	u8 flags;
	u8 status; /* the controller's or the BIOS's, only to be shown */
	struct agent_time issued;
	struct agent_time ended;
	union {
		struct agent_drive drive; /* AGENT_OPEN */
		u8 diagnostic; /* AGENT_RESET, AGENT_DIAGNOSE */
		u8 check[AGENT_MAX_CHECK + 1]; /* AGENT_READ_LONG */
	} detail;
	u8 nr_check;
	u8 nr_results; /* only so many are sent */
	struct agent_result results[AGENT_MAX_SECTORS];
};

#define AGENT_REPLY_SIZE(nr_results) (22 + 6 * (nr_results))

#endif
