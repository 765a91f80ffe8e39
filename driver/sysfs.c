// SPDX-License-Identifier: GPL-2.0-only
/* /sys/block/wdX/wd1003/: settings, state, and what the driver has learned. */
#include <linux/sysfs.h>

#include "driver.h"

/* Each file shows a piece of struct wd_info; @index says which, if need be. */
struct wd_attribute {
	struct device_attribute attr;
	int (*show)(const struct wd_info *info, unsigned int index, char *buf);
	/* Called with disk->info_lock held. */
	int (*store)(struct wd_disk *disk, const char *buf);
	unsigned int index;
};

static struct wd_disk *wd_disk_of(struct device *dev)
{
	return dev_to_disk(dev)->private_data;
}

static ssize_t wd_show(struct device *dev, struct device_attribute *attr,
		       char *buf)
{
	struct wd_attribute *file = container_of(attr, typeof(*file), attr);
	struct wd_info info;

	wd_info_get(wd_disk_of(dev), &info);
	return file->show(&info, file->index, buf);
}

static ssize_t wd_store(struct device *dev, struct device_attribute *attr,
			const char *buf, size_t count)
{
	struct wd_attribute *file = container_of(attr, typeof(*file), attr);
	struct wd_disk *disk = wd_disk_of(dev);
	int err;

	spin_lock(&disk->info_lock);
	err = file->store(disk, buf);
	spin_unlock(&disk->info_lock);
	return err ? err : count;
}

static int wd_show_geometry(const struct wd_info *info, unsigned int index,
			    char *buf)
{
	const struct wd_geometry *geo = &info->geometry;
	char precomp[8] = "none";

	if (!geo->cylinders)
		return sysfs_emit(buf, "none\n");
	if (geo->precomp != WD_NO_PRECOMP)
		snprintf(precomp, sizeof(precomp), "%u", geo->precomp);
	return sysfs_emit(buf, "%u,%u,%u,%s,%u,%u%s\n", geo->cylinders,
			  geo->heads, geo->sectors, precomp, geo->landing,
			  geo->step, geo->zero_based ? ",0" : "");
}

static int wd_show_policy(const struct wd_info *info, unsigned int index,
			  char *buf)
{
	return sysfs_emit(buf, "%s\n", wd_policy_names[info->policy]);
}

static int wd_store_policy(struct wd_disk *disk, const char *buf)
{
	int policy = sysfs_match_string(wd_policy_names, buf);

	if (policy < WD_POLICY_GENTLE)
		return -EINVAL;
	disk->info.policy = policy;
	return 0;
}

static int wd_show_state(const struct wd_info *info, unsigned int index,
			 char *buf)
{
	return sysfs_emit(buf, "%s\n", wd_state_names[info->state]);
}

static int wd_store_state(struct wd_disk *disk, const char *buf)
{
	if (!sysfs_streq(buf, wd_state_names[WD_STATE_RUNNING]))
		return -EINVAL;
	disk->info.state = WD_STATE_UNTOUCHED;
	disk->revive_due = true;
	return 0;
}

static int wd_show_flag(const struct wd_info *info, unsigned int flag,
			char *buf)
{
	return sysfs_emit(buf, "%d\n", !!(info->flags & flag));
}

static int wd_store_flag(struct wd_disk *disk, u32 flag, const char *buf)
{
	bool on;
	int err = kstrtobool(buf, &on);

	if (!err)
		disk->info.flags = (disk->info.flags & ~flag) | (on ? flag : 0);
	return err;
}

static int wd_store_read_back(struct wd_disk *disk, const char *buf)
{
	return wd_store_flag(disk, WD_INFO_READ_BACK, buf);
}

static int wd_store_planning(struct wd_disk *disk, const char *buf)
{
	int err = wd_store_flag(disk, WD_INFO_PLANNING, buf);

	if (!err)
		disk->relearn_due = true;
	return err;
}

static int wd_show_u64(const struct wd_info *info, unsigned int offset,
		       char *buf)
{
	return sysfs_emit(buf, "%llu\n", *(const u64 *)((void *)info + offset));
}

static int wd_show_u32(const struct wd_info *info, unsigned int offset,
		       char *buf)
{
	return sysfs_emit(buf, "%u\n", *(const u32 *)((void *)info + offset));
}

static int wd_show_u8(const struct wd_info *info, unsigned int offset,
		      char *buf)
{
	return sysfs_emit(buf, "%u\n", *((const u8 *)info + offset));
}

static int wd_show_order(const struct wd_info *info, unsigned int index,
			 char *buf)
{
	const u8 *order = info->rotation.order;
	int slot, length = 0;

	for (slot = 0; order[slot]; slot++)
		length += sysfs_emit_at(buf, length, slot ? " %u" : "%u",
					order[slot]);
	return length + sysfs_emit_at(buf, length, "\n");
}

static ssize_t noscan_show(struct device *dev, struct device_attribute *attr,
			   char *buf)
{
	return sysfs_emit(buf, "%d\n",
			  test_bit(GD_SUPPRESS_PART_SCAN,
				   &dev_to_disk(dev)->state));
}
static DEVICE_ATTR_RO(noscan);

/* clang-format off */
#define WD_FILE(name, mode, show, store, index)				\
	(&(&(struct wd_attribute){ __ATTR(name, mode, wd_show, wd_store), \
				   show, store, index })->attr.attr)
#define WD_SETTING(name, show, index)					\
	WD_FILE(name, 0644, show, wd_store_##name, index)
#define WD_VALUE(name, show, index)					\
	WD_FILE(name, 0444, show, NULL, index)
#define WD_LEARNED(name, show)						\
	WD_VALUE(name, show, offsetof(struct wd_info, rotation.name))
#define WD_COUNTER(name, which)						\
	WD_VALUE(name, wd_show_u64, offsetof(struct wd_info, counters[which]))
/* clang-format on */

static struct attribute *wd_disk_attrs[] = {
	WD_SETTING(policy, wd_show_policy, 0),
	WD_SETTING(state, wd_show_state, 0),
	WD_SETTING(read_back, wd_show_flag, WD_INFO_READ_BACK),
	WD_SETTING(planning, wd_show_flag, WD_INFO_PLANNING),
	WD_VALUE(geometry, wd_show_geometry, 0),
	WD_VALUE(polling, wd_show_flag, WD_INFO_POLLING),
	&dev_attr_noscan.attr,

	WD_LEARNED(revolution_us, wd_show_u32),
	WD_LEARNED(slot_us, wd_show_u32),
	WD_LEARNED(turnaround_us, wd_show_u32),
	WD_LEARNED(interleave, wd_show_u8),
	WD_LEARNED(head_skew, wd_show_u8),
	WD_LEARNED(cylinder_skew, wd_show_u8),
	WD_LEARNED(order, wd_show_order),

	WD_COUNTER(sectors_read, WD_COUNT_READ),
	WD_COUNTER(sectors_written, WD_COUNT_WRITTEN),
	WD_COUNTER(sectors_recovered, WD_COUNT_RECOVERED),
	WD_COUNTER(sectors_corrected, WD_COUNT_CORRECTED),
	WD_COUNTER(sectors_failed, WD_COUNT_FAILED),
	WD_COUNTER(retries, WD_COUNT_RETRIES),
	WD_COUNTER(long_reads, WD_COUNT_LONG_READS),
	WD_COUNTER(restores, WD_COUNT_RESTORES),
	WD_COUNTER(formats, WD_COUNT_FORMATS),
	WD_COUNTER(timeouts, WD_COUNT_TIMEOUTS),
	WD_COUNTER(resets, WD_COUNT_RESETS),
	WD_COUNTER(lost_irqs, WD_COUNT_LOST_IRQS),
	NULL,
};

static const struct attribute_group wd_disk_group = {
	.name = WD_NAME,
	.attrs = wd_disk_attrs,
};

const struct attribute_group *wd_disk_groups[] = { &wd_disk_group, NULL };
