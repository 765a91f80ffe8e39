// SPDX-License-Identifier: GPL-2.0-only
/* What 'wdtool restore --fit' says of its plan. */
#include "wdtool/verbs/fit_report.h"

static void print_volume(const struct refit_volume *volume,
			 const struct wd_geometry *geometry)
{
	const struct partition *placed = &volume->placed;
	struct chs first = geometry_chs(geometry, placed->start);
	struct chs last = geometry_chs(geometry, partition_end(placed) - 1);

	printf("%9u %5u/%-2u %5u/%-2u FAT%u %8u %8u %9u %6u %5u\n",
	       placed->number, first.cylinder, first.head, last.cylinder,
	       last.head, volume->bits, volume->old.nr_sectors / 2,
	       placed->nr_sectors / 2,
	       (volume->nr_clusters - volume->nr_used - volume->nr_bad) *
		       volume->cluster_sectors / 2,
	       volume->nr_moved, volume->nr_bad);
}

static void print_bios(const struct fitting *fit)
{
	const struct wd_geometry *geometry = &fit->disk->geometry;
	const struct drive_type *type = fit->bios_type;

	if (type)
		printf("Set BIOS type %u (%u cylinders, %u heads, %u sectors on an IBM AT), or\n"
		       "another with those heads and sectors and ",
		       type->bios_type, type->cylinders, type->heads,
		       type->sectors);
	else
		printf("No BIOS type of the IBM AT fits. Set one, such as the user type 47, with\n"
		       "%u heads, %u sectors and ",
		       geometry->heads, geometry->sectors);
	if (fit->refit.cylinders + 1 < geometry->cylinders)
		printf("%u to ", fit->refit.cylinders + 1);
	printf("%u cylinders.\n", geometry->cylinders);
}

void fit_print(const struct fitting *fit, const struct restore_outcome *outcome,
	       bool dry_run)
{
	const struct refit *refit = &fit->refit;
	unsigned int i;

	printf("%-62s Clusters\n", "");
	puts("Partition    First     Last  Kind  Was KiB  Now KiB  Free KiB  moved   bad");
	for (i = 0; i < refit->nr_volumes; i++)
		print_volume(&refit->volumes[i], &fit->disk->geometry);
	printf("\nBad sectors: %u marked, %u failing. No file or table %s on one.\n",
	       outcome->marked, outcome->failed,
	       dry_run ? "would lie" : "lies");
	if (dry_run)
		puts("Nothing was written. A sector that fails when written can still change this.");
	else
		printf("Wrote and verified %u sectors, on cylinders 0-%u.\n",
		       outcome->written, fit->target.cylinders - 1);
	print_bios(fit);
}

void fit_add_json(json_object *root, const struct fitting *fit, bool dry_run)
{
	json_object *list = json_add_array(root, "partitions");
	unsigned int i;

	for (i = 0; i < fit->refit.nr_volumes; i++) {
		const struct refit_volume *volume = &fit->refit.volumes[i];
		json_object *item = json_add_object(list, NULL), *clusters;

		json_add_number(item, "number", volume->placed.number);
		json_add_number(item, "start", volume->placed.start);
		json_add_number(item, "sectors", volume->placed.nr_sectors);
		json_add_number(item, "fat_bits", volume->bits);
		clusters = json_add_object(item, "clusters");
		json_add_number(clusters, "total", volume->nr_clusters);
		json_add_number(clusters, "used", volume->nr_used);
		json_add_number(clusters, "moved", volume->nr_moved);
		json_add_number(clusters, "bad", volume->nr_bad);
	}
	json_add_optional(root, "bios_type", fit->bios_type,
			  fit->bios_type ? fit->bios_type->bios_type : 0);
	json_add_number(root, "bios_cylinders", fit->refit.cylinders + 1);
	json_add_bool(root, "dry_run", dry_run);
}
