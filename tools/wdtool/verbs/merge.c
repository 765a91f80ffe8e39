// SPDX-License-Identifier: GPL-2.0-only
/* wdtool merge: improve a rescue without its drive. */
#include "lib/rescue/rescue.h"
#include "wdtool/verbs/verbs.h"

static const struct verb_option options[] = {
	{ "accept-probable", NULL, "save sectors of the grade probable too" },
	{ "force", NULL, "go on if the images differ, or have been changed" },
	{ 0 },
};

struct merge_input {
	struct rescued rescued;
	json_object *heading; /* of its report, or NULL */
	char sha256[SHA256_TEXT_SIZE];
};

struct merge {
	const struct args *args;
	struct merge_input inputs[2];
	struct merge_input *other; /* NULL if there is only one */
	enum identity identity;
	struct store store;
};

/* The next report has a new hash, which must not cover up a change. */
static int open_input(const struct args *args, struct merge_input *input,
		      char *const *names, struct problem *problem)
{
	struct rescued *rescued = &input->rescued;
	const char *recorded;

	if (rescued_open(rescued, names[0], names[1], problem) ||
	    image_hash(&rescued->image, input->sha256, NULL, problem))
		return -1;
	input->heading = report_read_heading(rescued->report_name);
	recorded = json_member_text(input->heading, "sha256");
	if (!*recorded || !strcmp(recorded, input->sha256) ||
	    arg_given(args, "force"))
		return 0;
	return refuse(
		problem,
		"%s has changed since %s was written\nIf another rescue program has added to it, add --force.",
		rescued->image.name, rescued->report_name);
}

static int check_names(const struct merge *merge, struct problem *problem)
{
	const struct rescued *other = &merge->inputs[1].rescued;
	char *const *names = merge->store.names;
	const struct named_file files[] = {
		{ names[STORE_IMAGE], "image", TYPE_IMAGE | TYPE_RESUMED },
		{ names[STORE_MAP], "map", TYPE_MAP | TYPE_RESUMED },
		{ names[STORE_READINGS], "readings file", TYPE_READINGS },
		{ names[STORE_REPORT], "report", TYPE_JSON },
		{ other->image.name, "other image", TYPE_INPUT },
		{ other->map_name, "other map", TYPE_INPUT },
		{ other->readings_name, "other readings file", TYPE_INPUT },
		{ other->report_name, "other report", TYPE_INPUT },
	};

	if (merge->inputs[0].rescued.image.format != IMAGE_RAW)
		return refuse(
			problem,
			"%s is not a raw image, so nothing can be merged into it",
			names[STORE_IMAGE]);
	return files_check(files, ARRAY_SIZE(files), NULL, problem);
}

/* ddrescue's files have no geometry, but the other rescue or the disk may. */
static int choose_geometry(struct merge *merge, struct problem *problem)
{
	struct rescued *own = &merge->inputs[0].rescued;
	const struct wd_geometry *theirs =
		&merge->inputs[1].rescued.image.geometry;
	struct geometry_request files = { 0 };

	store_describe(&merge->store, &files);
	if (files.stored.cylinders) {
		own->image.geometry = files.stored;
		if (merge->args->geometry.given.cylinders &&
		    !geometry_same_shape(&files.stored,
					 &merge->args->geometry.given))
			return refuse(
				problem,
				"%s has the geometry %u,%u,%u\nLeave out --drive and --geometry.",
				own->image.name, files.stored.cylinders,
				files.stored.heads, files.stored.sectors);
		return 0;
	}
	if (!own->image.geometry.cylinders &&
	    wd_capacity(theirs) == own->nr_sectors)
		own->image.geometry = *theirs;
	return image_settle_geometry(&own->image, own->nr_sectors,
				     &merge->args->geometry.given, IMAGE_VHD,
				     problem);
}

static bool other_is_longer(const struct merge *merge)
{
	return merge->other && merge->other->rescued.nr_sectors >
				       merge->inputs[0].rescued.nr_sectors;
}

static int open_store(struct merge *merge, struct problem *problem)
{
	struct wd_geometry geometry = merge->inputs[0].rescued.image.geometry;

	catch_all_signals();
	if (store_open(&merge->store, &geometry, false, problem))
		return -1;
	if (!other_is_longer(merge))
		return 0;
	geometry.cylinders = merge->other->rescued.image.geometry.cylinders;
	return store_resize(&merge->store, &geometry, problem);
}

static json_object *describe_other(const struct merge_input *other)
{
	json_object *merged = json_object_new_object();

	json_add_text(merged, "image", other->rescued.image.name);
	json_add_text(merged, "sha256", other->sha256);
	json_object_object_add(merged, "runs",
			       json_object_get(json_object_object_get(
				       other->heading, "runs")));
	return merged;
}

static int work(struct merge *merge, struct rescue *rescue,
		struct problem *problem)
{
	struct geometry_choice choice = { 0 };
	char sha256[SHA256_TEXT_SIZE];
	int err;

	snprintf(choice.doubt, sizeof(choice.doubt), "%s",
		 json_member_text(merge->inputs[other_is_longer(merge)].heading,
				  "doubt"));
	rescue->choice = *choice.doubt ? &choice : NULL;
	rescue->log.command = merge->args->words;
	rescue->log.identity = merge->identity;
	if (merge->other)
		rescue->log.merged = describe_other(merge->other);
	runs_load(rescue);
	err = report_write(rescue, NULL, problem);
	if (!err) {
		rescue_merge(rescue,
			     merge->other ? &merge->other->rescued : NULL);
		err = report_hash(rescue, sha256, problem) ||
		      report_write(rescue, sha256, problem);
	}
	if (rescue->ending == END_ERROR)
		err = failure(problem, "%s\nThe map is true to the image.",
			      rescue->problem.text);
	if (!err && arg_given(merge->args, "json"))
		err = report_print(rescue, stdout, problem);
	else if (!err)
		summary_print(rescue, sha256, stdout);
	rescue->choice = NULL;
	if (err)
		return -1;
	return rescue_nr_missing(rescue) || *choice.doubt ? STATUS_DAMAGED :
							    STATUS_OK;
}

static int merge_opened(struct merge *merge, struct problem *problem)
{
	struct rescue_options limits = rescue_defaults();
	struct disk disk = { 0 };
	struct rescue rescue;
	int status;

	limits.accept_probable = arg_given(merge->args, "accept-probable");
	limits.force = arg_given(merge->args, "force");
	limits.quiet = true;
	if (check_names(merge, problem) || choose_geometry(merge, problem) ||
	    (merge->other &&
	     merge_check(&merge->inputs[0].rescued, &merge->other->rescued,
			 limits.force, &merge->identity, problem)) ||
	    open_store(merge, problem))
		return -1;
	disk.geometry = merge->store.states.geometry;
	status = rescue_init(&rescue, &disk, &merge->store, &limits, problem);
	if (!status)
		status = work(merge, &rescue, problem);
	rescue_free(&rescue);
	return status;
}

static int run(const struct args *args, struct problem *problem)
{
	struct merge merge = { .args = args, .identity = IDENTITY_SAME };
	unsigned int nr_opened = 0;
	int status;

	if (args->nr_operands == 3 ||
	    (args->nr_operands == 2 && !arg_given(args, "accept-probable")))
		return refuse(
			problem,
			"merge needs OTHER-IMAGE and OTHER-MAPFILE, or --accept-probable; see 'wdtool merge --help'");
	if (args->nr_operands == 4)
		merge.other = &merge.inputs[1];
	status = store_init(&merge.store, args->operands[0], args->operands[1],
			    NULL, problem);
	for (; !status && nr_opened < args->nr_operands / 2; nr_opened++)
		status = open_input(args, &merge.inputs[nr_opened],
				    args->operands + 2 * nr_opened, problem);
	if (!status)
		status = merge_opened(&merge, problem);
	while (nr_opened--) {
		rescued_close(&merge.inputs[nr_opened].rescued);
		json_object_put(merge.inputs[nr_opened].heading);
	}
	store_close(&merge.store);
	return status;
}

const struct verb merge_verb = {
	.name = "merge",
	.summary = "fill a rescue's holes from another of the same drive",
	.operands = "IMAGE MAPFILE [OTHER-IMAGE OTHER-MAPFILE]",
	.about =
		"Add to IMAGE what OTHER-IMAGE has and it lacks, with the grades, and vote over\n"
		"the readings of both. Either may be ddrescue's. Images of different drives are\n"
		"refused, and OTHER-IMAGE is never changed. With --accept-probable and no other\n"
		"image, only save IMAGE's own probable sectors. No drive is needed.",
	.example = "wdtool merge disk.img disk.map cold.img cold.map",
	.flags = VERB_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
