// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ioctls' answers to wrong requests and wrong callers. Nothing is written.
 *
 *   guards DEV      DEV is attached as 20,2,17
 *   read-only DEV   the module has readonly=1
 *   reshape DEV     change the geometry while read-ahead is under way
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <unistd.h>

#include "uapi/wd1003.h"

#define NOBODY 65534

_Static_assert(sizeof(struct wd_ioc_op) == 1424, "the ABI has changed");
_Static_assert(sizeof(struct wd_info) == 304, "the ABI has changed");
_Static_assert(sizeof(struct wd_attach) == 24, "the ABI has changed");

static uint8_t track[WD_MAX_SECTORS * WD_SECTOR_SIZE];
static int failures;

static void check(int result, int expected, int line)
{
	int got = result ? errno : 0;

	if (got != expected) {
		warnx("line %d: errno %d, not %d", line, got, expected);
		failures++;
	}
}

#define EXPECT(error, call) check(call, error, __LINE__)

/* A valid request, with one change made to it. */
#define TRY(error, fd, opcode, change)                    \
	do {                                              \
		struct wd_ioc_op it = valid(opcode);      \
                                                          \
		(change);                                 \
		EXPECT(error, ioctl(fd, WD_IOC_OP, &it)); \
	} while (0)

static struct wd_ioc_op valid(enum wd_op_code code)
{
	struct wd_ioc_op request = {
		.op = { .code = code, .sectors = WD_TRACK_MASK(17) },
		.data = (uintptr_t)track,
		.data_size = 17 * WD_SECTOR_SIZE,
	};
	int slot;

	for (slot = 0; slot < 17; slot++)
		request.op.order[slot] = slot + 1;
	return request;
}

static int attach(int fd, int cylinders, int heads, int flags)
{
	struct wd_attach request = {
		.geometry = { cylinders, heads, 17, WD_NO_PRECOMP },
		.flags = flags,
	};

	return ioctl(fd, WD_IOC_ATTACH, &request);
}

static void bad_requests(int fd)
{
	TRY(0, fd, WD_OP_READ, it.op.cylinder = 19);
	TRY(EINVAL, fd, WD_OP_READ, it.op.code = 0);
	TRY(EINVAL, fd, WD_OP_READ, it.op.code = 200);
	TRY(EINVAL, fd, WD_OP_READ, it.op.policy = WD_NR_POLICIES);
	TRY(EINVAL, fd, WD_OP_READ, it.op.flags = 0x80);
	TRY(EINVAL, fd, WD_OP_READ, it.reserved = 1);
	TRY(EINVAL, fd, WD_OP_READ, it.data_size--);
	TRY(EINVAL, fd, WD_OP_READ, it.data_size = ~0U);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.cylinder = 20);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.head = 2);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.sectors = 1);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.sectors = 0);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.sectors = ~0ULL);
	TRY(EINVAL, fd, WD_OP_WRITE, it.op.geometry.cylinders = 5000);
	TRY(EINVAL, fd, WD_OP_FORMAT, it.op.order[0] = 2);
	TRY(EINVAL, fd, WD_OP_FORMAT, it.op.order[0] = 255);
	TRY(EFAULT, fd, WD_OP_READ, it.data = 16);
	TRY(EFAULT, fd, WD_OP_WRITE, it.data = 16);
	EXPECT(EFAULT, ioctl(fd, WD_IOC_OP, NULL));
	EXPECT(EFAULT, ioctl(fd, WD_IOC_INFO, NULL));
	EXPECT(ENOTTY, ioctl(fd, _IOWR(WD_IOC_MAGIC, 2, struct wd_op), track));
	EXPECT(EINVAL, attach(fd, 20, 17, 0));
	EXPECT(EINVAL, attach(fd, 0, 2, 0));
	EXPECT(EINVAL, attach(fd, 20, 2, 0x100));
}

static void refuses_writes(int fd, int error)
{
	TRY(error, fd, WD_OP_WRITE, it.op.head = 1);
	TRY(error, fd, WD_OP_FORMAT, it.op.head = 1);
}

static int open_fails(const char *path)
{
	int fd = open(path, O_RDONLY);

	return fd < 0 ? -1 : close(fd);
}

static void locks(const char *path, int fd)
{
	int other = open(path, O_RDONLY);

	EXPECT(EBADF, ioctl(other, WD_IOC_LOCK));
	EXPECT(EBUSY, ioctl(fd, WD_IOC_LOCK));
	close(other);
	EXPECT(0, ioctl(fd, WD_IOC_LOCK));
	EXPECT(EBUSY, open_fails(path));
	EXPECT(EBUSY, ioctl(fd, BLKRRPART));
	EXPECT(EBUSY, open_fails(path));
	EXPECT(0, ioctl(fd, WD_IOC_UNLOCK));
	EXPECT(0, open_fails(path));
}

static void guards(const char *path, int fd)
{
	int other = open(path, O_RDONLY);
	struct wd_info info;

	refuses_writes(other, EBADF);
	refuses_writes(fd, EBUSY);
	EXPECT(EBUSY, attach(fd, 10, 2, 0));
	close(other);

	locks(path, fd);
	bad_requests(fd);
	EXPECT(0, attach(fd, 20, 2, WD_ATTACH_READ_ONLY));
	refuses_writes(fd, EROFS);
	EXPECT(0, attach(fd, 20, 2, 0));

	/* The smallest kernel has no users but root. */
	if (setuid(NOBODY) && errno == ENOSYS)
		return;
	refuses_writes(fd, EPERM);
	EXPECT(EPERM, ioctl(fd, WD_IOC_LOCK));
	TRY(EPERM, fd, WD_OP_READ, it.op.head = 1);
	EXPECT(EPERM, attach(fd, 20, 2, 0));
	EXPECT(0, ioctl(fd, WD_IOC_INFO, &info));
}

static void reshape(int fd)
{
	int round;

	for (round = 0; round < 6; round++) {
		posix_fadvise(fd, 0, 0, POSIX_FADV_WILLNEED);
		EXPECT(0, attach(fd, round & 1 ? 20 : 3, round & 1 ? 4 : 1, 0));
	}
}

int main(int argc, char **argv)
{
	int fd = argc == 3 ? open(argv[2], O_RDWR) : -1;

	if (fd < 0)
		err(2, "usage: ioctls TEST DEV");
	if (!strcmp(argv[1], "guards")) {
		guards(argv[2], fd);
	} else if (!strcmp(argv[1], "reshape")) {
		reshape(fd);
	} else {
		EXPECT(0, attach(fd, 20, 2, 0));
		refuses_writes(fd, EROFS);
	}
	return failures != 0;
}
