// SPDX-License-Identifier: GPL-2.0-only
/* Handing a console over to a verb, a program or a near end. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "wdtool/menu/consoles.h"

/* Longer than the near end ever leaves between two HELLOs. */
#define HELLO_WAIT_MS 2000

static struct console *other_console(struct consoles *consoles)
{
	return &consoles->list[consoles->active == consoles->list];
}

/* Returns the mode to give back. Only output is cooked unless it @reads. */
static struct termios hand_over(struct consoles *consoles, bool reads)
{
	struct port *port = consoles->active->port;
	struct termios before = { 0 }, mode;

	console_say(other_console(consoles),
		    "This is running on the other terminal.\n");
	tcgetattr(port->in, &before);
	mode = before;
	mode.c_oflag = OPOST | ONLCR;
	if (reads) {
		mode.c_iflag |= ICRNL;
		mode.c_lflag |= ICANON | ISIG | ECHO | ECHOE;
		/* Frames hide Enter and Ctrl-C, but not these. */
		mode.c_cc[VEOF] = _POSIX_VDISABLE;
		mode.c_cc[VQUIT] = _POSIX_VDISABLE;
		mode.c_cc[VSUSP] = _POSIX_VDISABLE;
	}
	tcsetattr(port->in, TCSANOW, &mode);
	port_set_blocking(port, true);
	return before;
}

static void take_back(struct port *port, const struct termios *mode)
{
	tcsetattr(port->in, TCSADRAIN, mode);
	port_set_blocking(port, false);
}

static pid_t start_child(struct consoles *consoles, int in, int out)
{
	pid_t child = fork();

	if (child < 0)
		consoles_say(consoles, "Cannot start it: %s\n",
			     strerror(errno));
	if (child)
		return child;
	signal(SIGINT, SIG_DFL);
	signal(SIGTERM, SIG_DFL);
	signal(SIGHUP, SIG_DFL);
	signal(SIGPIPE, SIG_DFL);
	dup2(in, STDIN_FILENO);
	dup2(out, STDOUT_FILENO);
	dup2(out, STDERR_FILENO);
	return 0;
}

static int exit_status(int status)
{
	return WIFEXITED(status) ? WEXITSTATUS(status) : STATUS_FAILED;
}

static int watch_child(struct consoles *consoles, pid_t child)
{
	int status = 0, flags = WNOHANG;

	while (!waitpid(child, &status, flags)) {
		enum console_event event = consoles_poll(consoles);

		if (event == EVENT_CANCEL || event == EVENT_END)
			kill(child, SIGINT);
		if (event == EVENT_END)
			flags = 0;
	}
	return exit_status(status);
}

static void become_function(int (*function)(int, char **), char **argv)
{
	int argc = 0, status;

	while (argv[argc])
		argc++;
	status = function(argc, argv);
	fflush(stdout);
	_exit(status);
}

int consoles_run(struct consoles *consoles, int (*function)(int, char **),
		 char **argv)
{
	struct port *port = consoles->active->port;
	struct termios mode = hand_over(consoles, false);
	int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC), status;
	pid_t child = start_child(consoles, nothing, port->out);

	if (!child)
		become_function(function, argv);
	close(nothing);
	status = child < 0 ? STATUS_FAILED : watch_child(consoles, child);
	take_back(port, &mode);
	return status;
}

static void become_program(char **argv, bool on_serial)
{
	/* For Ctrl-C and job control. */
	if (on_serial && setsid() >= 0)
		ioctl(STDIN_FILENO, TIOCSCTTY, 0);
	execv(argv[0], argv);
	notice("cannot run %s: %s", argv[0], strerror(errno));
	_exit(127);
}

static int await_program(pid_t child)
{
	struct sigaction ignore = { .sa_handler = SIG_IGN }, before;
	int status = 0;

	sigaction(SIGINT, &ignore, &before);
	waitpid(child, &status, 0);
	sigaction(SIGINT, &before, NULL);

	/* A shell that was killed has not handed the screen back. */
	sigaction(SIGTTOU, &ignore, &before);
	tcsetpgrp(STDIN_FILENO, getpgrp());
	sigaction(SIGTTOU, &before, NULL);
	return exit_status(status);
}

/* Whatever was typed or sent meanwhile was not meant for the menu. */
static void forget_input(struct consoles *consoles)
{
	size_t i;

	for (i = 0; i < NR_CONSOLES && consoles->list[i].port; i++) {
		tcflush(consoles->list[i].port->in, TCIFLUSH);
		consoles->list[i].keys.nr_held = 0;
	}
}

int consoles_exec(struct consoles *consoles, char **argv)
{
	struct port *port = consoles->active->port;
	struct port *serial = consoles->list[1].port;
	struct termios mode = hand_over(consoles, true);
	pid_t child;
	int status;

	/* The user may want the port for 'wdtool serve --writable'. */
	if (serial)
		flock(serial->in, LOCK_UN);
	child = start_child(consoles, port->in, port->out);
	if (!child)
		become_program(argv, port == serial);
	status = child < 0 ? STATUS_FAILED : await_program(child);
	take_back(port, &mode);
	forget_input(consoles);
	/* That may have changed its speed, and a session's end hangs it up. */
	if (serial)
		port_reconnect(serial);
	return status;
}

static bool told_to_stop(struct consoles *consoles)
{
	enum console_event event = consoles_typed(consoles);

	if (event == EVENT_LINE && !strcasecmp(consoles_line(consoles), "quit"))
		return true;
	if (event)
		console_say(consoles->active,
			    "\nServing the drive. To stop, type quit.\n");
	return interrupted() || consoles->list[0].port->line.down;
}

static void serve(struct consoles *consoles, struct server *server)
{
	struct console *line = consoles->active;
	struct console *other = other_console(consoles);
	unsigned int linger_ms = HELLO_WAIT_MS;

	while (!told_to_stop(consoles)) {
		if (server_step(server, &line->keys,
				other->port ? other->port->in : -1,
				other->keys.nr_held ? KEYS_SETTLE_MS :
						      KEYS_MUTE_MS / 4))
			console_read(consoles, other);
		if (far_in_use(server->far))
			linger_ms = KEYS_MUTE_MS;
		else if (real_now_us() - line->keys.last_us >
			 linger_ms * 1000ULL)
			break;
	}
}

void consoles_serve(struct consoles *consoles, const struct offer *offer)
{
	struct frame_encoder first;
	struct problem problem;
	struct server server;

	if (server_start(&server, offer, consoles->active->port, &problem)) {
		consoles_say(consoles, "%s\n", problem.text);
		return;
	}
	consoles_say(consoles,
		     "Serving %s over the cable. To stop, type quit.\n",
		     offer->name);
	frame_encode(&first, &consoles->frame);
	far_input(server.far, first.bytes, first.size);
	serve(consoles, &server);
	server_stop(&server);
	consoles_say(consoles, "\nThe link is closed.\n");
}
