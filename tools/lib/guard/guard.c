// SPDX-License-Identifier: GPL-2.0-only
/* The checks that come before any write. */
#include "lib/guard/guard.h"

/* So many fit into a problem's text, along with the way out. */
#define MAX_NAMED 6

int guard_ide(const struct disk *disk, const struct consent *consent,
	      struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_EXAMINE };
	struct wd_info info;

	if (dev_run(disk->dev, &op, NULL, problem) ||
	    dev_info(disk->dev, &info, problem))
		return -1;
	if (!(info.flags & WD_INFO_IDE) || consent->allow_ide)
		return 0;
	return refuse(
		problem,
		"%s answers IDENTIFY, so it is an IDE disk, perhaps the system's own\nNothing was written. If you do mean this disk, add --allow-ide.",
		disk->dev->name);
}

static int refuse_findings(const struct disk *disk,
			   const struct consent *consent,
			   const struct contents *contents,
			   struct problem *problem)
{
	unsigned int i;

	problem_format(problem, STATUS_USAGE,
		       "%s: this would destroy:", disk->dev->name);
	for (i = 0; i < contents->nr_findings && i < MAX_NAMED; i++)
		problem_format(problem, STATUS_USAGE, "%s\n  %s", problem->text,
			       contents->findings[i]);
	if (i < contents->nr_findings)
		problem_format(problem, STATUS_USAGE, "%s\n  and %u more",
			       problem->text, contents->nr_findings - i);
	return refuse(
		problem,
		"%s\nNothing was written. Save the data with 'wdtool rescue'; to destroy it, add %s.",
		problem->text,
		consent->force ? "--yes" :
		consent->yes   ? "--force" :
				 "--yes --force");
}

int guard_contents(const struct disk *disk, const struct consent *consent,
		   u32 lba, u32 count, struct problem *problem)
{
	struct contents contents;
	unsigned int i;

	if (contents_read(disk, lba, count, consent->yes && !consent->force,
			  &contents, problem))
		return -1;
	if (contents.nr_findings && !(consent->yes && consent->force))
		return refuse_findings(disk, consent, &contents, problem);
	if (contents.no_ids)
		notice("%s shows no ID: it is blank, or holds another controller's format, which formatting destroys",
		       disk->dev->name);
	if (!consent->yes)
		return refuse(
			problem,
			"%s: this would overwrite %u KiB\nNothing was written. To go ahead, add --yes.",
			disk->dev->name, count / 2);
	for (i = 0; i < contents.nr_findings; i++)
		notice("%s: --force gives up %s", disk->dev->name,
		       contents.findings[i]);
	return 0;
}

int guard_overwrite(const struct disk *disk, const struct consent *consent,
		    u32 lba, u32 count, struct problem *problem)
{
	struct chs last = geometry_chs(&disk->geometry, lba + count - 1);
	unsigned int usable = usable_cylinders(disk);

	if (guard_ide(disk, consent, problem) ||
	    guard_contents(disk, consent, lba, count, problem))
		return -1;
	return guard_cylinders(disk,
			       last.cylinder < usable ? last.cylinder :
							usable - 1,
			       problem);
}
