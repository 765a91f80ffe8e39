/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * One dialogue on two terminals at once: the screen and a serial port. Either
 * may turn out to have a wdtool at its other end, and not a person.
 */
#ifndef WDTOOL_MENU_CONSOLES_H
#define WDTOOL_MENU_CONSOLES_H

#include "lib/serve/serve.h"

#define NR_CONSOLES 2

struct console {
	struct port *port; /* NULL if there is none */
	struct keys keys;
	struct frame_decoder decoder;
};

struct consoles {
	struct console list[NR_CONSOLES]; /* stdin, then the serial port */
	struct console *active; /* where the last event came from */
	struct frame frame; /* the one behind EVENT_LINK */
};

enum console_event {
	EVENT_NONE,
	EVENT_LINE, /* see consoles_line() */
	EVENT_CANCEL,
	EVENT_LINK,
	EVENT_END, /* a signal, or the screen has gone */
};

/* A serial port that cannot be opened is reported, and done without. */
int consoles_open(struct consoles *consoles, const char *port_spec,
		  struct problem *problem);
void consoles_close(struct consoles *consoles);

void console_say(struct console *console, const char *text);
void consoles_say(struct consoles *consoles, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

/* Take in what @console has received. Returns EVENT_LINK or EVENT_NONE. */
enum console_event console_read(struct consoles *consoles,
				struct console *console);
/* The next line or Ctrl-C among the keys that have settled. */
enum console_event consoles_typed(struct consoles *consoles);
/* Wait a moment for any event. */
enum console_event consoles_poll(struct consoles *consoles);
/* Show @prompt and wait for an event. */
enum console_event consoles_ask(struct consoles *consoles, const char *prompt);
/* What was typed, without the spaces around it. */
const char *consoles_line(struct consoles *consoles);

/*
 * These hand the active console over, and return when they are done with it.
 *
 * consoles_run() calls @function in a child that can only print; Ctrl-C on
 * either console interrupts it. consoles_exec() runs a program that may read
 * too. Both return an exit status. consoles_serve() answers EVENT_LINK until
 * the near end has left.
 */
int consoles_run(struct consoles *consoles, int (*function)(int, char **),
		 char **argv);
int consoles_exec(struct consoles *consoles, char **argv);
void consoles_serve(struct consoles *consoles, const struct offer *offer);

#endif
