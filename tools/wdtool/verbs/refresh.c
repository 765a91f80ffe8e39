// SPDX-License-Identifier: GPL-2.0-only
/* wdtool refresh: rewrite fading tracks, IDs and data, in place. */
#include "wdtool/verbs/journal.h"
#include "wdtool/verbs/verbs.h"

static void print_mark(const struct disk *disk, const struct new_mark *mark)
{
	printf("Marked bad: cylinder %u, head %u, sector %u", mark->at.cylinder,
	       mark->at.head, wd_sector_id(&disk->geometry, mark->at.sector));
	if (mark->owned) {
		printf(": partition %u, ", mark->partition);
		print_safely(stdout, mark->path ? mark->path :
						  "the file system's tables");
	} else {
		printf(": in no known file");
	}
	putchar('\n');
}

static void print_outcome(const struct rewriter *rewriter,
			  const struct refresh *refresh,
			  const struct new_marks *marks)
{
	unsigned int i;

	print_left_alone(rewriter);
	for (i = 0; i < marks->count; i++)
		print_mark(rewriter->disk, &marks->items[i]);
	printf("%u of %u tracks read weakly; %u rewritten, %u left alone.\n",
	       refresh->nr_weak, refresh->last + 1 - refresh->first,
	       refresh->nr_rewritten, count_left_alone(rewriter));
	if (refresh->nr_logged) {
		printf("%u sector%s written back as corrected. The raw readings are in ",
		       refresh->nr_corrected, plural(refresh->nr_corrected));
		print_safely(stdout, refresh->log_path);
		puts(".");
	}
	if (marks->count)
		puts("A file with a marked sector no longer reads: copy it anew from a backup.");
}

static void print_outcome_json(const struct rewriter *rewriter,
			       const struct refresh *refresh,
			       const struct new_marks *marks)
{
	json_object *root = json_object_new_object(), *list;
	unsigned int i;

	json_add_number(root, "tracks", refresh->last + 1 - refresh->first);
	json_add_number(root, "weak", refresh->nr_weak);
	json_add_number(root, "rewritten", refresh->nr_rewritten);
	json_add_number(root, "corrected", refresh->nr_corrected);
	json_add_number(root, "spared", refresh->nr_spared);
	json_add_text(root, "log",
		      refresh->nr_logged ? refresh->log_path : NULL);
	json_add_left_alone(root, rewriter);
	list = json_add_array(root, "marked");
	for (i = 0; i < marks->count; i++) {
		const struct new_mark *mark = &marks->items[i];
		json_object *item = json_add_object(list, NULL);

		json_add_number(item, "cylinder", mark->at.cylinder);
		json_add_number(item, "head", mark->at.head);
		json_add_number(item, "sector",
				wd_sector_id(&rewriter->disk->geometry,
					     mark->at.sector));
		json_add_optional(item, "partition", mark->owned,
				  mark->partition);
		json_add_text(item, "path", mark->path);
	}
	print_json(root);
}

/* What was marked must be told even if the run was cut short. */
static int run_and_report(const struct args *args, struct rewriter *rewriter,
			  struct refresh *refresh)
{
	int result = refresh_disk(rewriter, refresh);
	struct new_marks marks;
	bool whole;

	new_marks_find(rewriter, &marks);
	if (arg_given(args, "json"))
		print_outcome_json(rewriter, refresh, &marks);
	else
		print_outcome(rewriter, refresh, &marks);
	whole = !marks.count && !refresh->nr_spared &&
		!count_left_alone(rewriter);
	new_marks_free(&marks);
	if (result)
		return -1;
	return whole ? STATUS_OK : STATUS_DAMAGED;
}

static int refresh_device(const struct args *args, struct dev *dev,
			  struct problem *problem)
{
	const char *journal = arg_text(args, "journal");
	struct refresh refresh = {
		.all = arg_given(args, "all"),
		.accept_loss = arg_given(args, "accept-loss"),
		.log_path = arg_text(args, "log"),
	};
	struct rewriter *rewriter;
	char log[PATH_MAX];
	struct disk disk;
	int result;

	if (journal && !refresh.log_path) {
		snprintf(log, sizeof(log), "%s.log", journal);
		refresh.log_path = log;
	}
	if (arg_disk(args, dev, GEOMETRY_REQUIRED, &disk, problem) ||
	    arg_tracks(args, &disk, &refresh.first, &refresh.last, problem))
		return -1;
	rewriter = open_rewriter(args, &disk, refresh.log_path, problem);
	if (!rewriter)
		return -1;
	result = run_and_report(args, rewriter, &refresh);
	rewrite_close(rewriter);
	return result;
}

static const struct verb_option options[] = {
	{ "all", NULL, "every track, not only those that read weakly" },
	RANGE_OPTIONS,
	{ "accept-loss", NULL,
	  "mark unrecovered sectors, and rewrite their tracks" },
	{ "log", "FILE", "raw readings of corrected sectors; JOURNAL.log" },
	JOURNAL_OPTIONS,
	{ "force", NULL, "accept another card's gaps, or a changed disk" },
	{ 0 },
};

const struct verb refresh_verb = {
	.name = "refresh",
	.summary = "rewrite fading tracks and keep the data",
	.operands = "DEV",
	.about =
		"Format each track that reads weakly again, in the same order and with its\n"
		"marks, test it with patterns, and write its data back, by way of a journal. A\n"
		"sector that fails is marked, and its file is named. A track with an unrecovered\n"
		"sector is left alone. If the run is cut short, run it again.",
	.example = "wdtool refresh /dev/wda --journal wda.journal --yes",
	.flags = VERB_GEOMETRY | VERB_JSON | VERB_WRITES | VERB_FORMATS,
	.options = options,
	.run_on = refresh_device,
};
