// SPDX-License-Identifier: GPL-2.0-only
/*
 * relay COMMAND...: in a guest, run a command and pass its output and its
 * errors to the host, byte for byte, through two of QEMU's debug ports.
 *
 * It ends with the command, even if a background job still holds the pipes.
 * With no command, it ends QEMU.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/io.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define FIRST_PORT 0xe9
#define EXIT_PORT  0xf4
#define NR_STREAMS 2
#define RIG_FAILED 125

/* QEMU exits with twice this, plus one. */
#define EXIT_VALUE 32

/* Pass on what the pipe holds now, and no more: its writer may never stop. */
static void forward(int fd, unsigned short port)
{
	char buffer[4096];
	int waiting = 0;

	ioctl(fd, FIONREAD, &waiting);
	while (waiting > 0) {
		ssize_t length = read(fd, buffer, sizeof(buffer));

		if (length <= 0)
			return;
		outsb(port, buffer, length);
		waiting -= (int)length;
	}
}

static pid_t start(char **command, struct pollfd *streams)
{
	int pipes[NR_STREAMS][2];
	pid_t child;

	for (int i = 0; i < NR_STREAMS; i++) {
		if (pipe2(pipes[i], O_CLOEXEC))
			err(RIG_FAILED, "pipe");
		streams[i].fd = pipes[i][0];
		streams[i].events = POLLIN;
	}

	child = fork();
	if (child < 0)
		err(RIG_FAILED, "fork");
	if (child)
		return child;

	setsid();
	dup2(pipes[0][1], STDOUT_FILENO);
	dup2(pipes[1][1], STDERR_FILENO);
	execvp(command[0], command);
	err(RIG_FAILED, "%s", command[0]);
}

/*
 * A reboot would let drivers act after the script has ended, and the clock
 * would jump while QEMU winds down. This stops both within one instruction.
 */
static int end_machine(void)
{
	if (ioperm(EXIT_PORT, 1, 1))
		err(RIG_FAILED, "ioperm");
	outb(EXIT_VALUE, EXIT_PORT);
	return RIG_FAILED;
}

static void wake(int signal_number)
{
	(void)signal_number;
}

int main(int argc, char **argv)
{
	struct pollfd streams[NR_STREAMS];
	sigset_t blocked, waiting;
	pid_t child, ended;
	int status;

	if (argc < 2)
		return end_machine();
	child = start(argv + 1, streams);
	if (ioperm(FIRST_PORT, NR_STREAMS, 1))
		err(RIG_FAILED, "ioperm");

	sigemptyset(&blocked);
	sigaddset(&blocked, SIGCHLD);
	sigprocmask(SIG_BLOCK, &blocked, &waiting);
	signal(SIGCHLD, wake);
	for (;;) {
		ended = waitpid(child, &status, WNOHANG);
		for (int i = 0; i < NR_STREAMS; i++)
			forward(streams[i].fd, FIRST_PORT + i);
		if (ended)
			break;
		ppoll(streams, NR_STREAMS, NULL, &waiting);
	}
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
