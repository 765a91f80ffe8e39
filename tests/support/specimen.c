// SPDX-License-Identifier: GPL-2.0-only
/* A modelled drive for the probe to identify, with what DOS would put on it. */
#include <stdlib.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "support/specimen.h"

static void require(bool condition, const char *cause)
{
	if (condition)
		return;
	fprintf(stderr, "specimen: %s\n", cause);
	abort();
}

void put_partition(u8 *sector, int slot, u8 type, u32 start, u32 count,
		   const struct wdsim_geometry *shape)
{
	struct wd_geometry geometry = geometry_plain(1, shape->heads,
						     shape->sectors);
	struct chs last = geometry_chs(&geometry, start + count - 1);
	u8 *entry = sector + 0x1be + slot * 16;

	if (last.cylinder > 1023)
		last.cylinder = 1023;
	entry[4] = type;
	entry[5] = last.head;
	entry[6] = last.sector | (last.cylinder >> 8) << 6;
	entry[7] = last.cylinder;
	put_le32(entry + 8, start);
	put_le32(entry + 12, count);
	put_le16(sector + 0x1fe, 0xaa55);
}

void put_boot_sector(u8 *sector, u32 count, const struct wdsim_geometry *shape)
{
	snprintf((char *)sector, 12, "\xeb\x34\x90IBM  3.3");
	put_le16(sector + 11, WD_SECTOR_SIZE);
	sector[13] = 8;
	put_le16(sector + 14, 1);
	sector[16] = 2;
	put_le16(sector + 17, 512);
	put_le16(sector + 19, count > 0xffff ? 0 : count);
	sector[21] = 0xf8;
	put_le16(sector + 22, 8);
	put_le16(sector + 24, shape->sectors);
	put_le16(sector + 26, shape->heads);
	put_le32(sector + 32, count > 0xffff ? count : 0xdeadbeef);
	put_le16(sector + 0x1fe, 0xaa55);
}

static void install_dos(struct wdsim *disk, const struct wdsim_geometry *shape)
{
	u32 count = ((shape->cylinders - 1) * shape->heads - 1) *
		    shape->sectors;
	u8 table[WD_SECTOR_SIZE] = { 0 }, boot[WD_SECTOR_SIZE] = { 0 };

	put_partition(table, 3, 0x06, shape->sectors, count, shape);
	put_boot_sector(boot, count, shape);
	require(wdsim_put_data(disk, 0, 0, 1, table) &&
			wdsim_put_data(disk, shape->heads == 1,
				       shape->heads > 1, 1, boot),
		"no room for DOS");
}

void specimen_open(struct specimen *specimen,
		   const struct wdsim_options *options, bool dos)
{
	const char *folder = getenv("TMPDIR");
	const char *path = specimen->name + strlen("sim:");
	struct wdsim_error error;
	struct problem problem;
	struct wdsim *disk;

	snprintf(specimen->name, sizeof(specimen->name),
		 "sim:%s/specimen-%d.sim", folder ? folder : "/tmp", getpid());
	require(!wdsim_create(path, options, &error), error.text);
	disk = wdsim_open(path, WDSIM_CHANGE, &error);
	require(disk, error.text);
	specimen->geometry = wdsim_geometry(disk);
	if (dos)
		install_dos(disk, &specimen->geometry);
	wdsim_close(disk);
	specimen->dev = dev_open(specimen->name, DEV_READ, &problem);
	require(specimen->dev, problem.text);
}

void specimen_close(struct specimen *specimen)
{
	const char *path = specimen->name + strlen("sim:");
	char violation[WDSIM_VIOLATION_BYTES];
	struct wdsim_error error;
	struct wdsim *disk;

	dev_close(specimen->dev);
	disk = wdsim_open(path, WDSIM_VIEW, &error);
	require(disk, error.text);
	unlink(path);
	specimen->counters = *wdsim_counters(disk);
	specimen->position = wdsim_position(disk);
	require(!wdsim_violation(disk, 0, violation), violation);
	require(!specimen->counters.writes && !specimen->counters.formats,
		"the disk was written to");
	wdsim_close(disk);
}
