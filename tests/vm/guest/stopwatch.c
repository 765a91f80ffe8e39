// SPDX-License-Identifier: GPL-2.0-only
/*
 * How long things take. Each prints milliseconds, and drops the command's output.
 *
 *   run COMMAND...       until the command ends; it must succeed
 *   kill MS COMMAND...   from a SIGKILL after MS until it ends; -1 if it had ended
 */
#include <err.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static long long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static pid_t start(char **command)
{
	pid_t pid = fork();

	if (pid < 0)
		err(1, "fork");
	if (pid)
		return pid;
	dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
	execvp(command[0], command);
	err(127, "%s", command[0]);
}

static long long time_run(char **command)
{
	long long start_ms = now_ms();
	int status;

	if (waitpid(start(command), &status, 0) < 0 || status)
		errx(1, "%s failed", command[0]);
	return now_ms() - start_ms;
}

static long long time_kill(long delay_ms, char **command)
{
	struct timespec delay = { delay_ms / 1000, delay_ms % 1000 * 1000000 };
	pid_t pid = start(command);
	long long kill_ms;
	int status;

	nanosleep(&delay, NULL);
	kill_ms = now_ms();
	if (kill(pid, SIGKILL) || waitpid(pid, &status, 0) < 0)
		err(1, "%s", command[0]);
	return WIFSIGNALED(status) ? now_ms() - kill_ms : -1;
}

int main(int argc, char **argv)
{
	if (argc > 2 && !strcmp(argv[1], "run"))
		printf("%lld\n", time_run(argv + 2));
	else if (argc > 3 && !strcmp(argv[1], "kill"))
		printf("%lld\n",
		       time_kill(strtol(argv[2], NULL, 10), argv + 3));
	else
		errx(2, "wrong usage");
	return 0;
}
