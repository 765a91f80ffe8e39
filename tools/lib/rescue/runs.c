// SPDX-License-Identifier: GPL-2.0-only
/* The report's record of every run: when, how, on what, and the user's notes. */
#include <stdlib.h>

#include "lib/rescue/rescue.h"

#define MAX_NOTE_SIZE 1000
#define MAX_KEY_SIZE  64

static const char *const identity_names[NR_IDENTITIES] = {
	[IDENTITY_NEW] = "new",
	[IDENTITY_SAME] = "same",
	[IDENTITY_UNKNOWN] = "unknown",
	[IDENTITY_DIFFERENT] = "different",
};

/* Returns the value, or NULL if @note has no key that fits into @key. */
static const char *split_note(const char *note, char key[MAX_KEY_SIZE + 1])
{
	const char *value = strchr(note, '=');
	size_t length;

	if (!value)
		return NULL;
	note += strspn(note, " ");
	for (length = value - note; length && note[length - 1] == ' ';)
		length--;
	if (!length || length > MAX_KEY_SIZE)
		return NULL;
	snprintf(key, length + 1, "%s", note);
	return value + 1 + strspn(value + 1, " ");
}

int runs_check_notes(const char *const *notes, struct problem *problem)
{
	char key[MAX_KEY_SIZE + 1], other[MAX_KEY_SIZE + 1];
	const char *const *note, *const *before;

	for (note = notes; *note; note++) {
		if (strlen(*note) > MAX_NOTE_SIZE || !split_note(*note, key))
			return refuse(
				problem,
				"--note must be KEY=VALUE, of at most %u bytes and %u in the key, not '%.40s'",
				MAX_NOTE_SIZE, MAX_KEY_SIZE, *note);
		for (before = notes; before < note; before++)
			if (split_note(*before, other) && !strcmp(key, other))
				return refuse(problem,
					      "--note has the key '%s' twice",
					      key);
	}
	return 0;
}

/* A key must be UTF-8 too, and json_add_text() knows how to make it so. */
static void add_notes(json_object *object, const char *const *notes)
{
	json_object *keys = json_object_new_array();
	char key[MAX_KEY_SIZE + 1];
	size_t i;

	for (i = 0; notes && notes[i]; i++) {
		const char *value = split_note(notes[i], key), *safe;

		json_add_text(keys, NULL, value ? key : NULL);
		safe = json_object_get_string(
			json_object_array_get_idx(keys, i));
		if (safe)
			json_add_text(object, safe, value);
	}
	json_object_put(keys);
}

/* A report from before runs were kept tells a little of its last one. */
static json_object *runs_of_old_report(json_object *report)
{
	static const char *const keys[] = { "source", "state", "seconds",
					    "geometry" };
	json_object *runs = json_object_new_array();
	json_object *run = json_add_object(runs, NULL);
	size_t i;

	json_add_text(run, "started", NULL);
	json_add_text(run, "ended", NULL);
	json_add_text(run, "version", NULL);
	for (i = 0; i < ARRAY_SIZE(keys); i++)
		json_object_object_add(run, keys[i],
				       json_object_get(json_object_object_get(
					       report, keys[i])));
	return runs;
}

const char *rescue_source(const struct rescue *rescue)
{
	if (rescue->disk.dev)
		return rescue->disk.dev->name;
	if (rescue->log.merged)
		return json_member_text(rescue->log.merged, "image");
	return rescue->store->names[STORE_READINGS];
}

void runs_load(struct rescue *rescue)
{
	const char *name = rescue->store->names[STORE_REPORT];
	json_object *report = rescue->store->resumed ?
				      report_read_heading(name) :
				      NULL;
	json_object *runs;

	if (!report)
		return;
	runs = json_object_object_get(report, "runs");
	if (json_object_is_type(runs, json_type_array))
		rescue->log.earlier = json_object_get(runs);
	else if (json_object_object_get(report, "sha256") ||
		 json_object_object_get(report, "state"))
		rescue->log.earlier = runs_of_old_report(report);
	else
		notice("warning: %s is damaged, so its record of earlier runs is lost",
		       name);
	json_object_put(report);
}

static void add_date(json_object *run, const char *key, time_t when)
{
	char text[24];
	struct tm utc;
	bool known = when && gmtime_r(&when, &utc) &&
		     strftime(text, sizeof(text), "%Y-%m-%dT%H:%M:%SZ", &utc);

	json_add_text(run, key, known ? text : NULL);
}

/* No card tells its model, so this is what can be known of it. */
static void add_card(json_object *run, struct dev *dev)
{
	struct problem ignored;
	struct wd_info info;
	json_object *card;

	if (!dev || dev_info(dev, &info, &ignored)) {
		json_add_text(run, "card", NULL);
		return;
	}
	card = json_add_object(run, "card");
	json_add_number(card, "io", info.io);
	json_add_number(card, "irq", info.irq);
	json_add_number(card, "unit", info.unit);
	json_add_bool(card, "ide", info.flags & WD_INFO_IDE);
	json_add_bool(card, "cache", info.flags & WD_INFO_CACHE);
	json_add_number(card, "diagnostic", info.diagnostic);
}

static void add_geometry(json_object *run, const struct rescue *rescue)
{
	json_object *geometry = json_add_object(run, "geometry");
	const struct geometry_choice *choice = rescue->choice;

	json_add_geometry(geometry, &rescue->disk.geometry);
	if (!choice || !rescue->disk.dev)
		return;
	json_add_text(geometry, "source",
		      geometry_source_names[choice->source]);
	json_add_bool(geometry, "trusted", choice->trusted);
	json_add_evidence(geometry, &choice->probe);
	json_add_text(geometry, "doubt", *choice->doubt ? choice->doubt : NULL);
}

static json_object *this_run(const struct rescue *rescue)
{
	const struct drive_type *type = rescue->disk.type;
	json_object *run = json_object_new_object(), *words;
	const struct run_log *log = &rescue->log;
	char *const *word;

	add_date(run, "started", log->started);
	add_date(run, "ended", rescue->ending == END_RUNNING ? 0 : time(NULL));
	json_add_text(run, "version", WD_VERSION);
	words = json_add_array(run, "command");
	for (word = log->command; word && *word; word++)
		json_add_text(words, NULL, *word);
	json_add_text(run, "source", rescue_source(rescue));
	json_add_text(run, "state", ending_names[rescue->ending]);
	json_add_decimal(run, "seconds", (double)rescue->elapsed_us / SECOND_US,
			 3);
	json_add_number(run, "saved",
			rescue->store->states.nr_saved - log->nr_saved_before);
	json_add_text(run, "drive", type ? type->name : NULL);
	add_card(run, rescue->disk.dev);
	add_geometry(run, rescue);
	if (log->merged)
		json_object_object_add(run, "merged",
				       json_object_get(log->merged));
	json_add_text(run, "identity", identity_names[log->identity]);
	json_add_bool(run, "forced", rescue->options.force);
	add_notes(json_add_object(run, "notes"), log->notes);
	return run;
}

static void add_run(json_object *runs, json_object *notes, json_object *run)
{
	json_object *own = json_object_object_get(run, "notes");
	json_object_iter note;

	json_object_array_add(runs, run);
	if (!json_object_is_type(own, json_type_object))
		return;
	json_object_object_foreachC(own, note)
		json_object_object_add(notes, note.key,
				       json_object_get(note.val));
}

unsigned int runs_count_earlier(const struct rescue *rescue)
{
	json_object *runs = rescue->log.earlier;

	return runs ? json_object_array_length(runs) : 0;
}

void runs_add(const struct rescue *rescue, json_object *root)
{
	json_object *earlier = rescue->log.earlier;
	json_object *notes = json_add_object(root, "notes");
	json_object *runs = json_add_array(root, "runs");
	size_t i;

	for (i = 0; earlier && i < json_object_array_length(earlier); i++)
		add_run(runs, notes,
			json_object_get(json_object_array_get_idx(earlier, i)));
	add_run(runs, notes, this_run(rescue));
}
