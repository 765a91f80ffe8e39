// SPDX-License-Identifier: GPL-2.0-only
/*
 * A drive in the model. sim:FILE is drive 0 of a card of its own; in
 * sim:FILE0,FILE1:UNIT the card has two drives.
 */
#include <stdlib.h>
#include <unistd.h>

#include "lib/device/kinds.h"
#include "lib/device/sim_host.h"

struct sim_dev {
	struct dev dev;
	struct sim_host host;
	const char *paths[WD_NR_UNITS];
	struct wd_drive *drive;
	char name[]; /* holds the paths */
};

static struct sim_host *host_of(struct dev *dev)
{
	return &((struct sim_dev *)dev)->host;
}

static struct wd_drive *drive_of(struct dev *dev)
{
	return ((struct sim_dev *)dev)->drive;
}

static int model_execute(struct dev *dev, struct wd_op *op, void *data,
			 struct problem *problem)
{
	wd_execute(drive_of(dev), op, data);
	return 0;
}

static int model_info(struct dev *dev, struct wd_info *info,
		      struct problem *problem)
{
	wd_drive_info(drive_of(dev), info);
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
	const char *const *paths = ((const struct sim_dev *)dev)->paths;
	unsigned int unit;
	struct stat own;

	for (unit = 0; unit < WD_NR_UNITS && paths[unit]; unit++)
		if (!stat(paths[unit], &own) && own.st_dev == file->st_dev &&
		    own.st_ino == file->st_ino)
			return true;
	return false;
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

/* A file that has the whole name is one drive, whatever commas the name has. */
static int split_name(struct sim_dev *model, struct problem *problem)
{
	char *comma = strchr(model->name, ','), *colon;

	model->paths[0] = model->name;
	model->drive = &model->host.card.drives[0];
	if (!comma || !access(model->name, F_OK))
		return 0;

	colon = strrchr(comma, ':');
	if (comma == model->name || !colon || colon == comma + 1 ||
	    (strcmp(colon, ":0") != 0 && strcmp(colon, ":1") != 0))
		return refuse(
			problem,
			"%s: no such file\nTwo drives are named as sim:FILE0,FILE1:UNIT, where UNIT, 0 or 1, is the one to use.",
			model->name);
	model->drive += colon[1] - '0';
	model->paths[1] = comma + 1;
	*comma = *colon = '\0';
	return 0;
}

static int check_files(const struct sim_dev *model, struct problem *problem)
{
	const struct named_file files[WD_NR_UNITS] = {
		{ model->paths[0], "drive", TYPE_INPUT },
		{ model->paths[1], "drive", TYPE_INPUT },
	};

	return files_check(files, WD_NR_UNITS, NULL, problem);
}

struct dev *dev_sim_open(const char *name, enum dev_mode mode,
			 struct problem *problem)
{
	size_t size = strlen(name) + 1;
	struct sim_dev *model = allocate(1, sizeof(*model) + size, problem);

	if (!model)
		return NULL;
	memcpy(model->name, name, size);
	if (split_name(model, problem) || check_files(model, problem) ||
	    sim_host_open(&model->host, model->paths, problem)) {
		free(model);
		return NULL;
	}
	dev_init(&model->dev, &model_ops, name, mode);
	return &model->dev;
}
