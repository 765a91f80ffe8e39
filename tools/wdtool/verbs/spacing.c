// SPDX-License-Identifier: GPL-2.0-only
/* The options and the words that format, tune and interleave share. */
#include "lib/base/base.h"
#include "wdtool/verbs/spacing.h"

struct consent arg_consent(const struct args *args)
{
	return (struct consent){
		.yes = arg_given(args, "yes"),
		.force = arg_given(args, "force"),
		.allow_ide = arg_given(args, "allow-ide"),
	};
}

static bool is_auto(const char *text)
{
	return !strcasecmp(text, "auto");
}

/* People write an interleave as 3, or as 3:1. */
static int parse_interleave(const char *text, unsigned int widest,
			    unsigned int *value, struct problem *problem)
{
	size_t length = strlen(text);
	char number[16];

	if (length > 2 && length < sizeof(number) &&
	    !strcmp(text + length - 2, ":1")) {
		snprintf(number, sizeof(number), "%.*s", (int)length - 2, text);
		text = number;
	}
	return parse_number(text, "the interleave", 1, widest, value, problem);
}

int arg_spacing(const struct args *args, const char *interleave,
		unsigned int sectors, struct spacing *spacing,
		unsigned int *automatic, struct problem *problem)
{
	const char *head = arg_text(args, "skew")      ?:
				   is_auto(interleave) ? "auto" :
							 "0";
	const char *cylinder = arg_text(args, "cylinder-skew") ?: head;
	unsigned int widest = sectors > 1 ? sectors - 1 : 1;

	*spacing = (struct spacing){
		.interleave = widest < FALLBACK_INTERLEAVE ?
				      widest :
				      FALLBACK_INTERLEAVE,
	};
	*automatic = 0;
	if (is_auto(interleave))
		*automatic |= TUNE_INTERLEAVE;
	else if (parse_interleave(interleave, widest, &spacing->interleave,
				  problem))
		return -1;
	if (is_auto(head))
		*automatic |= TUNE_HEAD_SKEW;
	else if (parse_number(head, "--skew", 0, sectors - 1,
			      &spacing->head_skew, problem))
		return -1;
	if (is_auto(cylinder))
		*automatic |= TUNE_CYLINDER_SKEW;
	else if (parse_number(cylinder, "--cylinder-skew", 0, sectors - 1,
			      &spacing->cylinder_skew, problem))
		return -1;
	return 0;
}

static int guard_rewrite(const struct args *args, const struct disk *disk,
			 struct problem *problem)
{
	const struct named_file journal = { arg_text(args, "journal"),
					    "journal",
					    TYPE_JOURNAL | TYPE_RESUMED };
	struct consent consent = arg_consent(args);

	if (!journal.name)
		return refuse(
			problem,
			"%s needs --journal FILE, on another disk, to hold each track while it is rewritten",
			args->verb->name);
	if (!consent.yes)
		return refuse(
			problem,
			"%s: this formats tracks and writes their data back\nNothing was written. Save the disk with 'wdtool rescue' first; to go ahead, add --yes.",
			disk->dev->name);
	if (dev_check_files(disk->dev, &journal, 1, problem) ||
	    guard_ide(disk, &consent, problem))
		return -1;
	return guard_cylinders(disk, usable_cylinders(disk) - 1, problem);
}

struct rewriter *open_rewriter(const struct args *args, const struct disk *disk,
			       struct problem *problem)
{
	if (guard_rewrite(args, disk, problem))
		return NULL;
	catch_all_signals();
	return rewrite_open(disk, arg_text(args, "journal"),
			    arg_given(args, "force"), problem);
}

static void print_part(const char *name, unsigned int value, bool automatic)
{
	if (automatic)
		printf("%s to be measured", name);
	else
		printf("%s %u", name, value);
}

void print_spacing(const struct spacing *spacing, unsigned int automatic)
{
	print_part("interleave", spacing->interleave,
		   automatic & TUNE_INTERLEAVE);
	print_part(", head skew", spacing->head_skew,
		   automatic & TUNE_HEAD_SKEW);
	print_part(", cylinder skew", spacing->cylinder_skew,
		   automatic & TUNE_CYLINDER_SKEW);
}

void json_add_spacing(json_object *object, const struct spacing *spacing,
		      unsigned int automatic)
{
	json_add_optional(object, "interleave", !(automatic & TUNE_INTERLEAVE),
			  spacing->interleave);
	json_add_optional(object, "head_skew", !(automatic & TUNE_HEAD_SKEW),
			  spacing->head_skew);
	json_add_optional(object, "cylinder_skew",
			  !(automatic & TUNE_CYLINDER_SKEW),
			  spacing->cylinder_skew);
}
