// SPDX-License-Identifier: GPL-2.0-only
/* Lines that are, or may be, terminals: a serial port, and stdin and stdout. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

#include "lib/link/port.h"

static const struct {
	const char *baud;
	speed_t speed;
} speeds[] = {
	{ "9600", B9600 },     { "19200", B19200 },   { "38400", B38400 },
	{ "57600", B57600 },   { "115200", B115200 }, { "230400", B230400 },
	{ "460800", B460800 }, { "921600", B921600 },
};

/* 8N1 with no flow control and no modem lines, so that three wires will do. */
static void make_raw(struct termios *mode)
{
	cfmakeraw(mode);
	mode->c_iflag &= ~(IXOFF | IXANY | INPCK);
	mode->c_cflag &= ~(CSTOPB | CRTSCTS);
	mode->c_cflag |= CLOCAL | CREAD;
	mode->c_cc[VMIN] = 1;
	mode->c_cc[VTIME] = 0;
}

static int set_up_serial(const struct port *port, int fd,
			 struct problem *problem)
{
	struct termios mode;

	if (tcgetattr(fd, &mode))
		return refuse(problem, "%s is not a serial port", port->target);
	if (flock(fd, LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK)
		return failure(
			problem,
			"%s is in use\nClose the terminal program or the other wdtool that has it.",
			port->target);
	make_raw(&mode);
	cfsetspeed(&mode, port->speed);
	/* tcsetattr() succeeds if it could do any part of what was asked. */
	if (tcsetattr(fd, TCSANOW, &mode) || tcgetattr(fd, &mode) ||
	    cfgetospeed(&mode) != port->speed)
		return failure(problem, "%s cannot run at that baud rate",
			       port->target);
	tcflush(fd, TCIFLUSH);
	return 0;
}

static int connect_serial(struct port *port, struct problem *problem)
{
	int fd = open(port->target, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return failure(
			problem, "cannot open %s: %s%s", port->target,
			strerror(errno),
			errno == EACCES ?
				"\nJoin the group that owns it, or run this as root." :
				"");
	if (set_up_serial(port, fd, problem)) {
		close(fd);
		return -1;
	}
	port->in = port->out = fd;
	return 0;
}

/* It stays raw: a port that echoes would type at the far end's menu. */
static void disconnect_serial(struct port *port)
{
	close(port->in);
}

static unsigned int baud_of(size_t index)
{
	return strtoul(speeds[index].baud, NULL, 10);
}

/* A port that is down gets the rate when it comes back. */
void port_set_baud(struct port *port, unsigned int baud)
{
	struct termios mode;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(speeds); i++)
		if (baud_of(i) == baud)
			port->speed = speeds[i].speed;
	port->line.baud = baud;
	if (port->line.down || tcgetattr(port->out, &mode))
		return;
	cfsetspeed(&mode, port->speed);
	tcsetattr(port->out, TCSADRAIN, &mode);
}

static int parse_speed(const char *baud, struct port *port,
		       struct problem *problem)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(speeds); i++) {
		if (!strcmp(baud, speeds[i].baud)) {
			port->speed = speeds[i].speed;
			port->line.baud = baud_of(i);
			return 0;
		}
	}
	return refuse(
		problem,
		"the baud rate must be 9600, 19200, 38400, 57600, 115200, 230400, 460800 or 921600, not '%s'",
		baud);
}

struct port *port_open_serial(const char *spec, struct problem *problem)
{
	struct port kind = { .connect = connect_serial,
			     .disconnect = disconnect_serial,
			     .speed = B115200,
			     .line.baud = 115200,
			     .terminal = true };
	size_t length = strcspn(spec, ",");

	if (!length) {
		problem_format(problem, STATUS_USAGE,
			       "name the serial port, as in /dev/ttyS0,115200");
		return NULL;
	}
	if (spec[length] && parse_speed(spec + length + 1, &kind, problem))
		return NULL;
	return port_new(&kind, spec, length, problem);
}

static int connect_stdio(struct port *port, struct problem *problem)
{
	struct termios mode;

	port->in = STDIN_FILENO;
	port->out = STDOUT_FILENO;
	port->terminal = !tcgetattr(port->in, &port->saved);
	if (port->terminal) {
		mode = port->saved;
		make_raw(&mode);
		tcsetattr(port->in, TCSADRAIN, &mode);
	}
	return 0;
}

/* The shell shares both, and wants them back as they were. */
static void disconnect_stdio(struct port *port)
{
	port_set_blocking(port, true);
	if (port->terminal)
		tcsetattr(port->in, TCSANOW, &port->saved);
}

struct port *port_open_stdio(struct problem *problem)
{
	struct port kind = { .connect = connect_stdio,
			     .disconnect = disconnect_stdio };

	return port_new(&kind, "", 0, problem);
}
