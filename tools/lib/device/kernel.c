// SPDX-License-Identifier: GPL-2.0-only
/* A drive behind the module: /dev/wdX and its ioctls. */
#include <blkid.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <unistd.h>

#include "lib/device/kinds.h"

#define BUSY_TRIES    20
#define BUSY_PAUSE_US 50000
#define LOCK_TRIES    600

struct kernel_dev {
	struct dev dev;
	int fd;
};

static int fd_of(const struct dev *dev)
{
	return ((const struct kernel_dev *)dev)->fd;
}

static int explain_errno(const char *path, struct problem *problem)
{
	switch (errno) {
	case ENOENT:
		return failure(
			problem,
			"%s does not exist\n'wdtool attach' loads the module; a wdsim file is named as sim:FILE.",
			path);
	case EBUSY:
		return failure(
			problem,
			"%s is mounted or in use\nUnmount it and stop what has it open, then try again.",
			path);
	case EACCES:
	case EPERM:
		return failure(problem, "%s: %s\nRun this as root.", path,
			       strerror(errno));
	case ESHUTDOWN:
		return failure(problem, "%s: the machine is shutting down",
			       path);
	case EROFS:
		return failure(problem, "%s is read-only", path);
	case ENOTTY:
	case EINVAL:
		return refuse(problem,
			      "%s is not a whole disk of the wd1003 driver",
			      path);
	default:
		return failure(problem, "%s: %s", path, strerror(errno));
	}
}

/* udev opens the disk for a moment after each event, which is no real use. */
static int retry_ioctl(struct dev *dev, unsigned long request, void *argument)
{
	unsigned int tries = BUSY_TRIES;

	while (ioctl(fd_of(dev), request, argument)) {
		if (errno != EBUSY || !--tries)
			return -1;
		real_sleep_us(BUSY_PAUSE_US);
	}
	return 0;
}

static int kernel_execute(struct dev *dev, struct wd_op *op, void *data,
			  struct problem *problem)
{
	struct wd_ioc_op request = {
		.op = *op,
		.data = (uintptr_t)data,
		.data_size = wd_op_data_size(op),
	};

	if (retry_ioctl(dev, WD_IOC_OP, &request))
		return explain_errno(dev->name, problem);
	*op = request.op;
	return 0;
}

/*
 * Keep the disk to ourselves until it is closed. udev holds the flock while it
 * probes, and keeps off a disk that we lock; the module keeps off all others.
 */
static int lock_disk(struct dev *dev, struct problem *problem)
{
	unsigned int tries = LOCK_TRIES;

	while (flock(fd_of(dev), LOCK_EX | LOCK_NB) && errno == EWOULDBLOCK &&
	       --tries)
		real_sleep_us(BUSY_PAUSE_US);
	/* An older module lacks the ioctl, and checks at each write instead. */
	if (retry_ioctl(dev, WD_IOC_LOCK, NULL) && errno != ENOTTY)
		return explain_errno(dev->name, problem);
	return 0;
}

static int kernel_info(struct dev *dev, struct wd_info *info,
		       struct problem *problem)
{
	if (ioctl(fd_of(dev), WD_IOC_INFO, info))
		return explain_errno(dev->name, problem);
	return 0;
}

int dev_reread_partitions(struct dev *dev)
{
	if (dev->mode == DEV_WRITE)
		ioctl(fd_of(dev), WD_IOC_UNLOCK);
	return retry_ioctl(dev, BLKRRPART, NULL);
}

static int set_geometry(struct dev *dev, struct wd_attach *attach,
			struct problem *problem)
{
	if (retry_ioctl(dev, WD_IOC_ATTACH, attach))
		return failure(
			problem, "cannot attach %s: %s%s", dev->name,
			strerror(errno),
			errno == EBUSY ?
				"\nUnmount it and stop what has it open, then try again." :
				"");
	/* With no partitions to find or to drop, a failed scan loses nothing. */
	if (dev_reread_partitions(dev) && attach->geometry.cylinders &&
	    !(attach->flags & WD_ATTACH_NO_SCAN))
		notice("%s: the partition table was not read: %s", dev->name,
		       strerror(errno));
	return 0;
}

int dev_attach(struct dev *dev, const struct wd_geometry *geometry, u32 flags,
	       struct problem *problem)
{
	struct wd_attach detach = { .flags = flags & WD_ATTACH_READ_ONLY };
	struct wd_attach attach = { .geometry = *geometry, .flags = flags };

	/* A scan of an empty disk drops the old partitions and reads nothing. */
	if (set_geometry(dev, &detach, problem))
		return -1;
	return set_geometry(dev, &attach, problem);
}

static bool kernel_holds(const struct dev *dev, const struct stat *file)
{
	struct stat disk;
	dev_t whole;

	if (blkid_devno_to_wholedisk(file->st_dev, NULL, 0, &whole))
		whole = file->st_dev;
	return !fstat(fd_of(dev), &disk) && whole == disk.st_rdev;
}

static u64 kernel_now_us(struct dev *dev)
{
	return real_now_us();
}

static void kernel_sleep_us(struct dev *dev, u32 us)
{
	real_sleep_us(us);
}

static void kernel_close(struct dev *dev)
{
	close(fd_of(dev));
	free(dev);
}

static const struct dev_ops kernel_ops = {
	.capabilities = DEV_CAN_ATTACH | DEV_CAN_CHAIN,
	.holds = kernel_holds,
	.execute = kernel_execute,
	.info = kernel_info,
	.now_us = kernel_now_us,
	.sleep_us = kernel_sleep_us,
	.close = kernel_close,
};

static int open_disk(const char *path, enum dev_mode mode,
		     struct problem *problem)
{
	struct stat status;
	int fd;

	if (stat(path, &status))
		return explain_errno(path, problem);
	if (!S_ISBLK(status.st_mode))
		return refuse(
			problem,
			"%s is not a block device\nName a disk such as /dev/wda, or a wdsim file as sim:%s.",
			path, path);
	fd = open(path,
		  O_CLOEXEC | (mode == DEV_WRITE ? O_RDWR | O_EXCL : O_RDONLY));
	return fd < 0 ? explain_errno(path, problem) : fd;
}

struct dev *dev_kernel_open(const char *path, enum dev_mode mode,
			    struct problem *problem)
{
	int fd = open_disk(path, mode, problem);
	struct kernel_dev *disk;

	if (fd < 0)
		return NULL;
	disk = allocate(1, sizeof(*disk), problem);
	if (!disk) {
		close(fd);
		return NULL;
	}
	dev_init(&disk->dev, &kernel_ops, path, mode);
	disk->fd = fd;
	if (mode == DEV_WRITE && lock_disk(&disk->dev, problem)) {
		kernel_close(&disk->dev);
		return NULL;
	}
	return &disk->dev;
}
