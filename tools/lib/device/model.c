// SPDX-License-Identifier: GPL-2.0-only
/* A drive in the model: sim:FILE is drive 0 of a card of its own. */
#include <stdlib.h>

#include "lib/device/kinds.h"
#include "lib/device/sim_host.h"

struct sim_dev {
	struct dev dev;
	struct sim_host host;
	const char *path;
};

static struct sim_host *host_of(struct dev *dev)
{
	return &((struct sim_dev *)dev)->host;
}

static int model_execute(struct dev *dev, struct wd_op *op, void *data,
			 struct problem *problem)
{
	wd_execute(&host_of(dev)->card.drives[0], op, data);
	return 0;
}

static int model_info(struct dev *dev, struct wd_info *info,
		      struct problem *problem)
{
	wd_drive_info(&host_of(dev)->card.drives[0], info);
	return 0;
}

static u64 model_now_us(struct dev *dev)
{
	return host_of(dev)->now_ns / 1000;
}

static void model_sleep_us(struct dev *dev, u32 us)
{
	sim_host_pass_us(host_of(dev), us);
}

static bool model_holds(const struct dev *dev, const struct stat *file)
{
	struct stat own;

	return !stat(((const struct sim_dev *)dev)->path, &own) &&
	       own.st_dev == file->st_dev && own.st_ino == file->st_ino;
}

static void model_close(struct dev *dev)
{
	sim_host_close(host_of(dev));
	free(dev);
}

static const struct dev_ops model_ops = {
	.capabilities = DEV_CAN_CHAIN,
	.holds = model_holds,
	.execute = model_execute,
	.info = model_info,
	.now_us = model_now_us,
	.sleep_us = model_sleep_us,
	.close = model_close,
};

struct dev *dev_sim_open(const char *path, enum dev_mode mode,
			 struct problem *problem)
{
	struct sim_dev *model = allocate(1, sizeof(*model), problem);
	const char *const paths[2] = { path };

	if (!model)
		return NULL;
	if (files_check(&(struct named_file){ path, "drive", TYPE_INPUT }, 1,
			NULL, problem) ||
	    sim_host_open(&model->host, paths, problem)) {
		free(model);
		return NULL;
	}
	dev_init(&model->dev, &model_ops, path, mode);
	model->path = path;
	return &model->dev;
}
