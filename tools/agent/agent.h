/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * wdagent carries out single disk commands for a wdtool at the other end of a
 * serial line. This is C for bcc, where an int has 16 bits, and there is no
 * const, bool or inline.
 */
#ifndef AGENT_AGENT_H
#define AGENT_AGENT_H

#include <string.h>

#include "machine.h"

#define BIOS_DATA	 0x40
#define TICKS_PER_SECOND 18
#define timer_ticks()	 far_read(BIOS_DATA, 0x6c)

/* One command, and what has come of it so far. */
struct agent_job {
	struct agent_request request;
	struct agent_reply reply;
	u8 *data; /* AGENT_MAX_SECTORS slots, clear of any 64 KB boundary */
	u16 open; /* the controller has sectors of this read to deliver */
	u16 patience; /* ticks to wait for each */
};

#define job_slot(job, slot) ((job)->data + ((slot) << 9))

/* main.c */

struct agent_state {
	u16 io; /* the task file in use, or 0 for the BIOS */
	u16 writable;
	u16 under_dos;
	u16 quit;
};

extern struct agent_state agent_state;

void agent_start(int under_dos);
/* Listen for up to a tick, and answer what came. */
void agent_turn(void);
void agent_main(int under_dos);

/* clock.c */

struct agent_timer {
	u16 left;
	u16 seen;
};

/* It runs for at least @ticks, and at most one more. */
void timer_start(struct agent_timer *timer, u16 ticks);
int timer_expired(struct agent_timer *timer);
void timer_sleep(u16 ticks);

/* line.c */

struct agent_frame {
	u8 version;
	u8 type;
	u16 length;
	u8 session[4];
	struct agent_request request;
	u8 data[AGENT_SECTOR_SIZE + 4 + 2]; /* its CRC; and one too many */
};

enum line_event {
	LINE_BUSY,
	LINE_STILL,
	LINE_FRAME
};

struct agent_line {
	struct agent_frame frame; /* the last to come */
	u16 com; /* from 0 */
	u16 rate; /* an index into AGENT_DIVISORS */
};

extern struct agent_line agent_line;

/* False if there is no serial port. */
int line_start(void);
enum line_event line_listen(void);
/* A frame in the last one's session. Its payload may be in two parts. */
void line_send(u8 type, u8 *first, u16 first_size, u8 *rest, u16 rest_size);

/* requests.c */

void requests_start(void);
/* Let the controller finish, and forget the session. */
void requests_end_session(void);
void requests_answer(struct agent_frame *frame);

/* taskfile.c and int13.c: the two ways to the disk */

/* At agent_state.io */
int taskfile_present(void);
/* Carry out the job's command. A read is only begun. */
void taskfile_run(struct agent_job *job);
/* Take the next sector of an open read; unless @wait, only if it is there. */
void taskfile_take(struct agent_job *job, int wait);

/* Returns how many hard disks the BIOS has. */
int int13_start(void);
void int13_describe(u8 unit, struct agent_reply *reply);
void int13_run(struct agent_job *job);
void int13_reset(void);

/* screen.c */

void screen_start(void);
/* A line of its own. */
void screen_say(char *text);
/* For the status line, which is drawn only by screen_update(). */
void screen_note(struct agent_request *request);
void screen_note_fault(void);
/* Once a second at most: an XT takes 30 ms over it, and hears nothing. */
void screen_update(void);

#endif
