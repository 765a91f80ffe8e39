// SPDX-License-Identifier: GPL-2.0-only
/* The kinds and types of partitions that disks of this age may have. */
#include "lib/volume/tables.h"

const char *const partition_kind_names[NR_PARTITION_KINDS] = {
	[PARTITION_PRIMARY] = "primary",
	[PARTITION_EXTENDED] = "extended",
	[PARTITION_LOGICAL] = "logical",
	[PARTITION_DISK_MANAGER] = "disk-manager",
	[PARTITION_WHOLE_DISK] = "whole-disk",
	[PARTITION_EXTRA] = "extra",
	[PARTITION_MINIX] = "subpartition",
	[PARTITION_BSD] = "bsd",
	[PARTITION_DIVISION] = "division",
	[PARTITION_FOUND] = "found",
};

static const struct type {
	u8 number;
	u8 family;
	const char *name;
} types[] = {
	{ 0x01, FAMILY_FAT, "FAT12" },
	{ 0x02, FAMILY_SYSV, "Xenix root" },
	{ 0x03, FAMILY_SYSV, "Xenix usr" },
	{ 0x04, FAMILY_FAT, "FAT16" },
	{ 0x05, FAMILY_OTHER, "extended" },
	{ 0x06, FAMILY_FAT, "FAT16, large" },
	{ 0x07, FAMILY_OTHER, "HPFS or NTFS" },
	{ 0x08, FAMILY_OTHER, "AIX or Commodore DOS" },
	{ 0x09, FAMILY_SYSV, "Coherent" },
	{ 0x0a, FAMILY_OTHER, "OS/2 boot manager" },
	{ 0x0b, FAMILY_OTHER, "FAT32" },
	{ 0x0c, FAMILY_OTHER, "FAT32" },
	{ 0x0e, FAMILY_FAT, "FAT16, large" },
	{ 0x0f, FAMILY_OTHER, "extended" },
	{ 0x11, FAMILY_FAT, "hidden FAT12" },
	{ 0x12, FAMILY_FAT, "Compaq diagnostics" },
	{ 0x14, FAMILY_FAT, "AST DOS or hidden FAT16" },
	{ 0x16, FAMILY_FAT, "hidden FAT16" },
	{ 0x24, FAMILY_FAT, "NEC DOS" },
	{ 0x40, FAMILY_OTHER, "Venix" },
	{ 0x50, FAMILY_FAT, "Disk Manager, read-only" },
	{ 0x51, FAMILY_FAT, "Disk Manager" },
	{ 0x52, FAMILY_SYSV, "Microport or CP/M" },
	{ 0x56, FAMILY_FAT, "Golden Bow" },
	{ 0x61, FAMILY_FAT, "SpeedStor" },
	{ 0x63, FAMILY_SYSV, "System V" },
	{ 0x64, FAMILY_OTHER, "NetWare 286" },
	{ 0x65, FAMILY_OTHER, "NetWare 386" },
	{ 0x75, FAMILY_OTHER, "PC/IX" },
	{ 0x80, FAMILY_MINIX, "old Minix" },
	{ 0x81, FAMILY_MINIX, "Minix" },
	{ 0x82, FAMILY_OTHER, "Linux swap" },
	{ 0x83, FAMILY_OTHER, "Linux" },
	{ 0x85, FAMILY_OTHER, "Linux extended" },
	{ 0xa5, FAMILY_BSD, "386BSD or FreeBSD" },
	{ 0xa6, FAMILY_BSD, "OpenBSD" },
	{ 0xa9, FAMILY_BSD, "NetBSD" },
	{ 0xdb, FAMILY_OTHER, "Concurrent DOS or CP/M" },
	{ 0xe1, FAMILY_FAT, "SpeedStor FAT12" },
	{ 0xe3, FAMILY_FAT, "SpeedStor, read-only" },
	{ 0xe4, FAMILY_FAT, "SpeedStor FAT16" },
	{ 0xf1, FAMILY_FAT, "SpeedStor" },
	{ 0xf2, FAMILY_FAT, "DOS 3.3 secondary" },
	{ 0xf4, FAMILY_FAT, "SpeedStor, large" },
	{ 0xff, FAMILY_OTHER, "Xenix bad blocks" },
}, bsd_types[] = {
	{ 1, FAMILY_OTHER, "BSD swap" },
	{ 4, FAMILY_SYSV, "System V" },
	{ 7, FAMILY_OTHER, "4.2BSD" },
	{ 8, FAMILY_FAT, "MS-DOS" },
	{ 17, FAMILY_OTHER, "ext2" },
};

static const struct type *type_of(const struct partition *partition)
{
	bool bsd = partition->kind == PARTITION_BSD;
	const struct type *type = bsd ? bsd_types : types;
	size_t left = bsd ? ARRAY_SIZE(bsd_types) : ARRAY_SIZE(types);

	for (; left; left--, type++)
		if (type->number == partition->type)
			return type;
	return NULL;
}

const char *partition_type_name(const struct partition *partition)
{
	const struct type *type = type_of(partition);

	if (partition->kind == PARTITION_DIVISION)
		return "Xenix division";
	return type ? type->name : NULL;
}

enum type_family partition_family(const struct partition *partition)
{
	const struct type *type = type_of(partition);

	return type ? type->family : FAMILY_OTHER;
}
