// SPDX-License-Identifier: GPL-2.0-only
/* The options and the words that format, tune and interleave share. */
#include "lib/defects/defects.h"
#include "wdtool/verbs/spacing.h"

/* 1.8 ms between two sectors: twice what a 286's BIOS just gets by with. */
#define SAFE_MFM_INTERLEAVE 3
#define SAFE_RLL_INTERLEAVE 4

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

/* "C" or "C,H"; @head stands in for a missing H. */
static int arg_track(const struct args *args, const char *name,
		     const struct wd_geometry *geometry, unsigned int head,
		     unsigned int *track, struct problem *problem)
{
	const char *text = arg_text(args, name);
	char number[32], what[32];
	unsigned int cylinder;
	size_t length;

	if (!text)
		return 0;
	length = strcspn(text, ",/");
	if (length >= sizeof(number))
		return refuse(problem, "--%s must be C or C,H", name);
	snprintf(number, sizeof(number), "%.*s", (int)length, text);
	snprintf(what, sizeof(what), "the cylinder of --%s", name);
	if (parse_number(number, what, 0, geometry->cylinders - 1, &cylinder,
			 problem))
		return -1;
	snprintf(what, sizeof(what), "the head of --%s", name);
	if (text[length] && parse_number(text + length + 1, what, 0,
					 geometry->heads - 1, &head, problem))
		return -1;
	*track = cylinder * geometry->heads + head;
	return 0;
}

int arg_tracks(const struct args *args, const struct disk *disk,
	       unsigned int *first, unsigned int *last, struct problem *problem)
{
	const struct wd_geometry *geometry = &disk->geometry;
	unsigned int usable = usable_cylinders(disk);
	unsigned int end = usable * geometry->heads;

	*first = 0;
	*last = geometry->cylinders * geometry->heads - 1;
	if (arg_track(args, "from", geometry, 0, first, problem) ||
	    arg_track(args, "to", geometry, geometry->heads - 1, last, problem))
		return -1;
	if (*first > *last)
		return refuse(problem, "--from lies after --to");
	if (*first >= end)
		return refuse(
			problem,
			"the drive's maker keeps the tracks from cylinder %u on",
			usable);
	if (*last >= end) {
		notice("%s: leaving alone the maker's tracks, from cylinder %u on",
		       disk->dev->name, usable);
		*last = end - 1;
	}
	return 0;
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

unsigned int safe_interleave(const struct disk *disk, unsigned int measured)
{
	unsigned int sectors = disk->geometry.sectors;
	unsigned int safe = sectors > MFM_MAX_SECTORS ? SAFE_RLL_INTERLEAVE :
							SAFE_MFM_INTERLEAVE;

	if (measured > safe)
		safe = measured;
	return safe < sectors ? safe : 1;
}

void print_safe_interleave(const struct disk *disk, unsigned int interleave,
			   unsigned int measured)
{
	unsigned int safe = safe_interleave(disk, measured);

	if (interleave >= safe)
		printf("For another AT, interleave %u is safe, and so is a wider one.\n",
		       safe);
	else
		printf("For another AT, interleave %u is safe. If %u is too tight there, it reads at\n"
		       "about 30 KiB/s. 'wdtool interleave DEV %u' changes it and keeps the data.\n",
		       safe, interleave, safe);
}

void print_interleave_advice(const struct disk *disk, unsigned int interleave,
			     bool measured)
{
	if (measured)
		printf("Interleave %u suits this card in %s, where it was measured.\n",
		       interleave,
		       dev_can(disk->dev, DEV_CAN_CHAIN) ?
			       "this machine" :
			       "the machine at the far end");
	else
		printf("Interleave %u was not measured on any machine.\n",
		       interleave);
	print_safe_interleave(disk, interleave, measured ? interleave : 0);
}
