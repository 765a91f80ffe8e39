// SPDX-License-Identifier: GPL-2.0-only
/* From the name of a device to its kind. */
#include "lib/device/session.h"

#ifdef WD_NO_MODEL
struct dev *dev_sim_open(const char *path, enum dev_mode mode,
			 struct problem *problem)
{
	problem_format(problem, STATUS_USAGE,
		       "sim:%s: this wdtool was built without the model", path);
	return NULL;
}
#endif

static const struct {
	const char *prefix;
	dev_open_fn *open;
} kinds[] = {
	{ "sim:", dev_sim_open },
	{ "serial:", dev_serial_open },
	{ "exec:", dev_exec_open },
	{ "drive1:serial:", dev_serial_1_open },
	{ "drive1:exec:", dev_exec_1_open },
	{ "", dev_kernel_open },
};

static int read_state(struct dev *dev, struct problem *problem)
{
	struct wd_info info;

	if (dev_info(dev, &info, problem))
		return -1;
	if (dev->mode == DEV_WRITE && (info.flags & WD_INFO_READ_ONLY))
		return dev_explain(dev, WD_FAULT_READ_ONLY, problem);
	dev->attached = info.geometry;
	return 0;
}

struct dev *dev_open(const char *name, enum dev_mode mode,
		     struct problem *problem)
{
	struct dev *dev;
	size_t i = 0;

	while (strncmp(name, kinds[i].prefix, strlen(kinds[i].prefix)) != 0)
		i++;
	dev = kinds[i].open(name + strlen(kinds[i].prefix), mode, problem);
	if (!dev)
		return NULL;

	dev->name = name;
	if (read_state(dev, problem)) {
		dev_close(dev);
		return NULL;
	}
	return dev;
}
