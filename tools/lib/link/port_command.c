// SPDX-License-Identifier: GPL-2.0-only
/* A line that is a command's stdin and stdout, such as ssh's. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "lib/link/port.h"

#define EXIT_POLL_US 2000
#define EXIT_WAIT_US 2000000

static void become_command(const char *command, int in, int out)
{
	/* After Ctrl-C the verb still needs the link, to reach a safe point. */
	signal(SIGINT, SIG_IGN);
	signal(SIGPIPE, SIG_DFL);
	if (dup2(in, STDIN_FILENO) >= 0 && dup2(out, STDOUT_FILENO) >= 0)
		execl("/bin/sh", "sh", "-c", command, (char *)NULL);
	_exit(127);
}

static int connect_command(struct port *port, struct problem *problem)
{
	int to[2] = { -1, -1 }, from[2] = { -1, -1 };

	port->child = -1;
	if (!pipe2(to, O_CLOEXEC) && !pipe2(from, O_CLOEXEC))
		port->child = fork();
	if (!port->child)
		become_command(port->target, to[0], from[1]);
	if (port->child < 0) {
		problem_format(problem, STATUS_FAILED, "cannot run '%s': %s",
			       port->target, strerror(errno));
		close(to[1]);
		close(from[0]);
	} else {
		port->out = to[1];
		port->in = from[0];
		port->child_fd = (int)syscall(SYS_pidfd_open, port->child, 0);
	}
	close(to[0]);
	close(from[1]);
	return port->child < 0 ? -1 : 0;
}

/* nbdkit forks once the port is open, and the command is then not its child. */
static bool has_exited(const struct port *port)
{
	struct pollfd end = { .fd = port->child_fd, .events = POLLIN };
	pid_t found = waitpid(port->child, NULL, WNOHANG);

	if (found >= 0)
		return found;
	return port->child_fd < 0 || poll(&end, 1, 0) > 0;
}

static bool exits_soon(const struct port *port)
{
	unsigned int waited_us;

	for (waited_us = 0; waited_us < EXIT_WAIT_US;
	     waited_us += EXIT_POLL_US) {
		if (has_exited(port))
			return true;
		real_sleep_us(EXIT_POLL_US);
	}
	return false;
}

/* 0 if @name in /proc is no process. */
static pid_t parent_of(const char *name)
{
	char text[300], *end;
	ssize_t size;
	int fd;

	snprintf(text, sizeof(text), "/proc/%s/stat", name);
	fd = open(text, O_RDONLY | O_CLOEXEC);
	if (fd < 0)
		return 0;
	size = read(fd, text, sizeof(text) - 1);
	close(fd);
	text[size > 0 ? size : 0] = 0;
	/* "PID (NAME) STATE PARENT" */
	end = strrchr(text, ')');
	return end && strlen(end) > 4 ? (pid_t)strtol(end + 4, NULL, 10) : 0;
}

/*
 * A shell passes no signal on, and a process group of its own would keep ssh
 * from asking for a password. Returns whether @parent has a child.
 */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool end_descendants(pid_t parent)
{
	DIR *processes = opendir("/proc");
	const struct dirent *entry;
	bool found = false;

	if (!processes)
		return false;
	while ((entry = readdir(processes))) {
		pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);

		if (pid <= 0 || parent_of(entry->d_name) != parent)
			continue;
		end_descendants(pid);
		kill(pid, SIGTERM);
		found = true;
	}
	closedir(processes);
	return found;
}

/*
 * "serve" exits when its input ends, but an emulator does not. The shell goes
 * last, since its exit shows that the emulator has closed its disk.
 */
static void end_command(const struct port *port)
{
	if (exits_soon(port) ||
	    (end_descendants(port->child) && exits_soon(port)))
		return;
	end_descendants(port->child);
	kill(port->child, SIGTERM);
	exits_soon(port);
}

static void disconnect_command(struct port *port)
{
	close(port->out);
	close(port->in);
	end_command(port);
	if (port->child_fd >= 0)
		close(port->child_fd);
}

struct port *port_open_command(const char *command, struct problem *problem)
{
	struct port kind = { .connect = connect_command,
			     .disconnect = disconnect_command };

	if (*command)
		return port_new(&kind, command, strlen(command), problem);
	problem_format(
		problem, STATUS_USAGE,
		"name the command, as in exec:'ssh HOST wdtool serve /dev/wda'");
	return NULL;
}
