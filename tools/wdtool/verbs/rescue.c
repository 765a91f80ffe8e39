// SPDX-License-Identifier: GPL-2.0-only
/* wdtool rescue: copy a drive that may be failing to an image. */

#include "lib/base/base.h"
#include "lib/probe/probe.h"
#include "lib/rescue/rescue.h"
#include "wdtool/verbs/verbs.h"

#define MAX_RETRIES 1000
/* Of a drive that drops out each time that its geometry is sought */
#define MAX_RETURNS 8

static const struct verb_option options[] = {
	{ "time-limit", "TIME", "stop after 90s, 10m or 2h" },
	{ "cylinders", "A-B", "read only these cylinders" },
	{ "heads", "LIST", "read only these heads, as in 0,2-3" },
	{ "retries", "N",
	  "re-read a failed sector no more than about N times" },
	{ "persist", NULL, "keep at what seems hopeless, until stopped" },
	{ "wait", "TIME", "wait so long for a drive that has dropped out" },
	{ "accept-probable", NULL, "save sectors of the grade probable too" },
	{ "svg", "FILE", "draw the surface map there" },
	{ "note", "KEY=VALUE...",
	  "record this in the report; may be repeated" },
	{ "force", NULL,
	  "overwrite an image with no map, or mix in another drive" },
	{ "quiet", NULL, "show no progress" },
	{ 0 },
};

static int parse_limits(const struct args *args, unsigned int nr_cylinders,
			unsigned int nr_heads, struct rescue_options *limits,
			struct problem *problem)
{
	const char *heads = arg_text(args, "heads");

	*limits = rescue_defaults();
	limits->accept_probable = arg_given(args, "accept-probable");
	limits->persist = arg_given(args, "persist");
	limits->force = arg_given(args, "force");
	limits->quiet = arg_given(args, "quiet");
	if (arg_cylinders(args, nr_cylinders, &limits->first_cylinder,
			  &limits->last_cylinder, problem))
		return -1;
	if (heads && !parse_ranges(heads, nr_heads - 1, &limits->heads))
		return refuse(
			problem,
			"--heads must be a list like 0,2-3, within 0-%u, not '%s'",
			nr_heads - 1, heads);
	if (arg_duration(args, "time-limit", &limits->time_limit_us, problem) ||
	    arg_duration(args, "wait", &limits->wait_us, problem))
		return -1;
	return arg_number(args, "retries", 0, MAX_RETRIES, &limits->retries,
			  problem);
}

static int tell(const struct args *args, const struct rescue *rescue,
		struct problem *problem)
{
	char *const *names = rescue->store->names;
	char sha256[SHA256_TEXT_SIZE];

	if (report_hash(rescue, sha256, problem) ||
	    report_write(rescue, sha256, problem))
		return -1;
	if (!arg_given(args, "json"))
		summary_print(rescue, sha256, stdout);
	else if (report_print(rescue, stdout, problem))
		return -1;
	if (!names[STORE_SVG])
		return 0;
	return surface_write_svg(&rescue->surface, names[STORE_IMAGE],
				 names[STORE_SVG], problem);
}

static int conclude(const struct rescue *rescue, struct problem *problem)
{
	if (rescue->ending == END_DRIVE_FAILED) {
		*problem = rescue->problem;
		if (!rescue->store->states.nr_saved)
			return -1;
		fflush(stdout);
		notice("%s", problem->text);
	}
	if (rescue->ending == END_FINISHED && rescue_found_nothing(rescue))
		return failure(
			problem,
			"%s: the drive seeks, but no sector ID can be read\nA controller of another make or coding may have formatted it. Do not format it: that would destroy the data.",
			rescue->disk.dev->name);
	return rescue_is_whole(rescue) ? STATUS_OK : STATUS_DAMAGED;
}

static int work(const struct args *args, struct rescue *rescue,
		struct problem *problem)
{
	const struct store *store = rescue->store;
	int err;

	rescue->log.command = args->words;
	rescue->log.notes = args->repeats;
	if (rescue_begin(rescue)) {
		*problem = rescue->problem;
		return -1;
	}
	runs_load(rescue);
	if (report_write(rescue, NULL, problem))
		return -1;
	if (store->resumed && !rescue->options.quiet)
		notice("resuming %s: %u of %u sectors are saved",
		       store->names[STORE_IMAGE], store->states.nr_saved,
		       store->states.nr_sectors);
	rescue_run(rescue);
	if (!rescue->options.quiet)
		notice("the drive is free now, and may be parked and switched off");
	err = tell(args, rescue, problem);
	if (rescue->ending == END_ERROR)
		return failure(
			problem,
			"%s\nThe map is true to the image. Mend the cause, and the same command goes on.",
			rescue->problem.text);
	return err ? -1 : conclude(rescue, problem);
}

static int choose_geometry(const struct args *args, struct dev *dev,
			   const struct store *store, struct disk *disk,
			   struct geometry_choice *choice,
			   struct problem *problem)
{
	struct geometry_request request = args->geometry;
	unsigned int mapped;

	request.need = GEOMETRY_GROWING;
	store_describe(store, &request);
	if (geometry_weigh(disk, dev, &request, choice, problem))
		return -1;
	if (*choice->doubt && !arg_given(args, "quiet"))
		notice("warning: %s", choice->doubt);
	/* A map of ddrescue's has a size, but no geometry. */
	if (choice->source == SOURCE_PROBED) {
		mapped = store_mapped_cylinders(store, &disk->geometry);
		if (mapped)
			disk->geometry.cylinders = mapped;
	}
	return 0;
}

static int rescue_to(const struct args *args, struct dev *dev,
		     struct store *store, u64 wait_us, struct problem *problem)
{
	struct disk disk;
	const struct wd_geometry *geometry = &disk.geometry;
	struct geometry_choice choice;
	struct rescue_options limits;
	struct rescue rescue;
	unsigned int nr_returns = 0;
	int status, ready;

	if (store_check_names(store, dev, problem))
		return -1;
	ready = wait_us ? rescue_await_drive(dev, wait_us, problem) : 0;
	if (ready < 0)
		return -1;
	while (choose_geometry(args, dev, store, &disk, &choice, problem))
		if (!ready || nr_returns++ == MAX_RETURNS ||
		    !rescue_await_return(dev, wait_us))
			return -1;
	if (parse_limits(args,
			 choice.open_ended ? WD_MAX_CYLINDERS :
					     geometry->cylinders,
			 geometry->heads, &limits, problem))
		return -1;

	catch_all_signals();
	if (store_open(store, geometry, arg_given(args, "force"), problem))
		return -1;
	status = rescue_init(&rescue, &disk, store, &limits, problem);
	rescue.choice = &choice;
	if (!status)
		status = work(args, &rescue, problem);
	rescue_free(&rescue);
	return status;
}

static int rescue_device(const struct args *args, struct dev *dev,
			 struct problem *problem)
{
	const struct wd_geometry *given = &args->geometry.given;
	struct rescue_options limits;
	struct store store;
	int status;

	/* A typing error should not cost the drive a probe. */
	if (parse_limits(args,
			 given->cylinders ? given->cylinders : WD_MAX_CYLINDERS,
			 given->heads ? given->heads : WD_MAX_HEADS, &limits,
			 problem) ||
	    runs_check_notes(args->repeats, problem))
		return -1;
	status = store_init(&store, args->operands[1], args->operands[2],
			    arg_text(args, "svg"), problem);
	if (!status)
		status = rescue_to(args, dev, &store, limits.wait_us, problem);
	store_close(&store);
	return status;
}

const struct verb rescue_verb = {
	.name = "rescue",
	.summary = "copy a drive, sound or failing, to an image",
	.operands = "DEV IMAGE MAPFILE",
	.about =
		"Copy the drive to the raw image IMAGE, and never write to it. Tables and files\n"
		"come first and failing heads last; damaged sectors are then mended by ECC and\n"
		"by a vote over many reads. Stop it at any time: the same command goes on.\n"
		"It needs no geometry, and refuses one that the disk contradicts.\n"
		"MAPFILE is a GNU ddrescue mapfile. IMAGE.report.json grades each damaged\n"
		"sector and names the files hit; IMAGE.readings keeps the votes between runs.",
	.example = "wdtool rescue /dev/wda disk.img disk.map",
	.flags = VERB_GEOMETRY | VERB_CHECKS_GEOMETRY | VERB_JSON,
	.options = options,
	.run_on = rescue_device,
};
