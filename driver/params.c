// SPDX-License-Identifier: GPL-2.0-only
/* The module parameters, checked before any port is touched. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/moduleparam.h>

#include "driver.h"

#define WD_MAX_READY_TIMEOUT_S 1800
#define WD_GEOMETRY_SYNTAX     "C,H,S[,precomp[,landing[,step[,first_sector]]]]"

static unsigned int io[WD_MAX_CARDS] = { 0x1f0 };
static unsigned int nr_io = 1;
module_param_hw_array(io, uint, ioport, &nr_io, 0444);
MODULE_PARM_DESC(io, "First port of each card (default 0x1f0)");

static unsigned int irq[WD_MAX_CARDS] = { 14 };
module_param_hw_array(irq, uint, irq, NULL, 0444);
MODULE_PARM_DESC(irq, "Interrupt of each card; 0 polls (default 14,0)");

static char *geometries[WD_MAX_CARDS * WD_NR_UNITS];
module_param_named(wda, geometries[0], charp, 0444);
MODULE_PARM_DESC(wda, "Geometry of drive 0: " WD_GEOMETRY_SYNTAX);
module_param_named(wdb, geometries[1], charp, 0444);
MODULE_PARM_DESC(wdb, "Geometry of drive 1");
module_param_named(wdc, geometries[2], charp, 0444);
MODULE_PARM_DESC(wdc, "Geometry of drive 0 on the second card");
module_param_named(wdd, geometries[3], charp, 0444);
MODULE_PARM_DESC(wdd, "Geometry of drive 1 on the second card");

static bool readonly;
module_param(readonly, bool, 0444);
MODULE_PARM_DESC(readonly, "Let no write or format reach a card");

static bool noscan;
module_param(noscan, bool, 0444);
MODULE_PARM_DESC(noscan, "Do not read the partition tables");

static char *policy = "normal";
module_param(policy, charp, 0444);
MODULE_PARM_DESC(policy, "How hard to try: gentle, normal or stubborn");

static unsigned int ready_timeout = WD_READY_TIMEOUT_S;
module_param(ready_timeout, uint, 0444);
MODULE_PARM_DESC(ready_timeout, "Seconds for a drive to spin up (default 60)");

enum {
	CYLINDERS,
	HEADS,
	SECTORS,
	PRECOMP,
	LANDING,
	STEP,
	FIRST_SECTOR,
	NR_FIELDS
};

/* Returns what is wrong with @text, or NULL. */
static const char *wd_parse_geometry(const char *text,
				     struct wd_geometry *geometry)
{
	static const char usage[] = "give " WD_GEOMETRY_SYNTAX;
	unsigned int values[NR_FIELDS] = {
		[PRECOMP] = WD_NO_PRECOMP, [FIRST_SECTOR] = 1
	};
	unsigned int n;
	char copy[64], *rest = copy;

	if (strscpy(copy, text, sizeof(copy)) < 0)
		return usage;
	for (n = 0; rest && n < NR_FIELDS; n++) {
		const char *field = strsep(&rest, ",");

		if (n == PRECOMP &&
		    (!strcasecmp(field, "none") || !strcmp(field, "-1")))
			continue;
		if (kstrtouint(field, 10, &values[n]))
			return usage;
	}
	if (rest || n <= SECTORS)
		return usage;
	if (n <= LANDING)
		values[LANDING] = values[CYLINDERS] - 1;

	/* Too large a value must not wrap round to a valid one. */
	geometry->cylinders = min_t(uint, values[CYLINDERS], U16_MAX);
	geometry->heads = min_t(uint, values[HEADS], U8_MAX);
	geometry->sectors = min_t(uint, values[SECTORS], U8_MAX);
	geometry->precomp = values[PRECOMP] > U16_MAX ? U16_MAX - 1 :
							values[PRECOMP];
	geometry->landing = min_t(uint, values[LANDING], U16_MAX);
	geometry->step = min_t(uint, values[STEP], U8_MAX);
	geometry->zero_based = min_t(uint, 1 - values[FIRST_SECTOR], U8_MAX);
	return wd_geometry_problem(geometry);
}

static int wd_parse_geometries(struct wd_config *configs)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(geometries); i++) {
		struct wd_config *config = &configs[i / WD_NR_UNITS];
		const char *problem;

		if (!geometries[i])
			continue;
		problem = wd_parse_geometry(
			geometries[i], &config->geometries[i % WD_NR_UNITS]);
		if (!problem && i / WD_NR_UNITS >= nr_io)
			problem = "name the second card, as in io=0x1f0,0x170";
		if (problem) {
			pr_err("impossible geometry wd%c=%s: %s\n", 'a' + i,
			       geometries[i], problem);
			return -EINVAL;
		}
	}
	return 0;
}

int wd_parse_params(struct wd_config configs[WD_MAX_CARDS])
{
	int chosen = sysfs_match_string(wd_policy_names, policy);
	unsigned int i;
	int err;

	if (chosen < WD_POLICY_GENTLE) {
		pr_err("policy=%s: give gentle, normal or stubborn\n", policy);
		return -EINVAL;
	}
	if (ready_timeout > WD_MAX_READY_TIMEOUT_S) {
		pr_err("ready_timeout=%u: give at most %u seconds\n",
		       ready_timeout, WD_MAX_READY_TIMEOUT_S);
		return -EINVAL;
	}
	for (i = 0; i < nr_io; i++) {
		if (io[i] < 0x100 || io[i] > 0x1f8 || io[i] % 8) {
			pr_err("io=%#x: a card lies at 0x1f0, or jumpered at 0x170\n",
			       io[i]);
			return -EINVAL;
		}
		configs[i] = (struct wd_config){
			.io = io[i],
			.irq = irq[i],
			.read_only = readonly,
			.no_scan = noscan,
			.policy = chosen,
			.ready_timeout_s = ready_timeout,
		};
	}
	err = wd_parse_geometries(configs);
	if (err)
		return err;
	return nr_io;
}
