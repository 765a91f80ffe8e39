// SPDX-License-Identifier: GPL-2.0-only
/*
 * wdtool menu: the boot disk's front. Choices are whole words, which noise on
 * a line does not spell.
 */
#include <ctype.h>

#include "lib/base/base.h"
#include "lib/guard/guard.h"
#include "wdtool/menu/consoles.h"
#include "wdtool/verbs/verbs.h"

#define MAX_WORDS 8

struct menu_disk {
	const char *name;
	/* As the user named it; the geometry is unset until then. */
	char drive[KEYS_LINE];
	const struct drive_type *type;
	struct wd_geometry geometry;
};

struct menu {
	struct consoles consoles;
	struct menu_disk disks[2];
	struct menu_disk *disk;
	const char *baud; /* ",BAUD" as --port has it, or "" */
	const char *to_disk;
	bool done;
};

struct choice {
	const char *word;
	const char *help;
	void (*run)(struct menu *menu);
};

static void serve_link(struct menu *menu)
{
	struct offer offer = { .name = menu->disk->name,
			       .geometry = menu->disk->geometry,
			       .open = dev_open };

	consoles_serve(&menu->consoles, &offer);
}

/* The answer, or NULL if something else came instead. */
static const char *ask(struct menu *menu, const char *prompt)
{
	enum console_event event = consoles_ask(&menu->consoles, prompt);

	if (event == EVENT_LINK)
		serve_link(menu);
	if (event == EVENT_END)
		menu->done = true;
	return event == EVENT_LINE ? consoles_line(&menu->consoles) : NULL;
}

static bool confirmed(struct menu *menu, const char *word)
{
	const char *answer;
	char prompt[40];

	snprintf(prompt, sizeof(prompt), "To go on, type %s: ", word);
	answer = ask(menu, prompt);
	if (answer && !strcasecmp(answer, word))
		return true;
	consoles_say(&menu->consoles, "Nothing was written.\n");
	return false;
}

/* Fill @argv with @first, the disk and its drive; returns the next place. */
static char **name_disk(const struct menu *menu, const char *first,
			char *argv[MAX_WORDS])
{
	struct menu_disk *disk = menu->disk;

	*argv++ = (char *)first;
	*argv++ = (char *)disk->name;
	if (disk->geometry.cylinders) {
		*argv++ = disk->type ? "--drive" : "--geometry";
		*argv++ = disk->drive;
	}
	return argv;
}

static int run_verb(struct menu *menu, const char *verb)
{
	char *argv[MAX_WORDS] = { NULL };

	name_disk(menu, verb, argv);
	return consoles_run(&menu->consoles, run_command, argv);
}

static int set_drive(struct menu_disk *disk, const char *text,
		     struct problem *problem)
{
	const struct drive_type *type = drive_find(text);
	char nearest[DRIVE_SUGGESTION_SIZE];
	struct wd_geometry geometry;

	if (type)
		geometry = geometry_of_drive(type);
	else if (!isdigit((unsigned char)*text) || !strpbrk(text, ",xX/"))
		return refuse(problem, "unknown drive '%s'%s", text,
			      drive_suggest(text, nearest));
	else if (geometry_parse(text, &geometry, problem))
		return -1;
	disk->type = type;
	disk->geometry = geometry;
	snprintf(disk->drive, sizeof(disk->drive), "%s",
		 type ? type->name : text);
	return 0;
}

/* False if the user backed out. */
static bool ask_drive(struct menu *menu)
{
	for (;;) {
		char *list[] = { "drives", NULL, NULL };
		struct problem problem;
		const char *answer = ask(
			menu,
			"Which drive? A name such as ST-225, or cylinders,heads,sectors, or list: ");

		if (!answer || !*answer)
			return false;
		if (!strncasecmp(answer, "list ", strlen("list ")))
			list[1] = (char *)answer + strlen("list ");
		if (list[1] || !strcasecmp(answer, "list"))
			consoles_run(&menu->consoles, run_command, list);
		else if (set_drive(menu->disk, answer, &problem))
			consoles_say(&menu->consoles, "%s\n", problem.text);
		else
			return true;
	}
}

static bool need_drive(struct menu *menu)
{
	return menu->disk->geometry.cylinders || ask_drive(menu);
}

static void choose_identify(struct menu *menu)
{
	char *argv[] = { "probe", (char *)menu->disk->name, NULL };

	consoles_run(&menu->consoles, run_command, argv);
}

static void choose_rescue(struct menu *menu)
{
	consoles_say(
		&menu->consoles,
		"Join the two machines with a null-modem cable. On the other one, close any\n"
		"terminal program, and run this with the name of its port:\n\n"
		"    wdtool rescue serial:/dev/ttyUSB0%s disk.img disk.map\n\n"
		"If you know the drive, add --drive NAME. This menu answers, read-only, with no\n"
		"key to press.\n",
		menu->baud);
}

/* Reading verbs find the geometry themselves, if a partition table has it. */
static bool named_after_refusal(struct menu *menu, int status)
{
	return status == STATUS_USAGE && !menu->disk->geometry.cylinders &&
	       ask_drive(menu);
}

static void choose_save(struct menu *menu)
{
	char *argv[MAX_WORDS] = { NULL };

	do
		name_disk(menu, menu->to_disk, argv);
	while (named_after_refusal(menu, consoles_exec(&menu->consoles, argv)));
}

static void choose_scan(struct menu *menu)
{
	if (named_after_refusal(menu, run_verb(menu, "scan")))
		run_verb(menu, "scan");
}

/* STATUS_USAGE if format would need --force; @problem then says why. */
static enum status check_contents(const struct menu_disk *disk,
				  struct problem *problem)
{
	struct dev *dev = dev_open(disk->name, DEV_READ, problem);
	const struct consent consent = { .yes = true };
	int err;

	if (!dev)
		return STATUS_FAILED;
	err = guard_contents(&(struct disk){ dev, disk->geometry, disk->type },
			     &consent, 0, wd_capacity(&disk->geometry),
			     problem);
	dev_close(dev);
	return err ? problem->status : STATUS_OK;
}

/* Without the last line, whose advice is for a command line. */
static void say_cause(struct menu *menu, struct problem *problem)
{
	char *at = strrchr(problem->text, '\n');

	if (at)
		*at = '\0';
	/* A label comes from the disk, and is not for a terminal to obey. */
	for (at = problem->text; *at; at++)
		if (*at != '\n' && !isprint((unsigned char)*at))
			*at = '?';
	consoles_say(&menu->consoles, "%s\n", problem->text);
}

static void choose_format(struct menu *menu)
{
	char *argv[MAX_WORDS] = { NULL }, **next;
	struct problem problem;
	enum status status;

	if (!need_drive(menu))
		return;
	consoles_say(&menu->consoles,
		     "A format as %s destroys all that is on %s.\n",
		     menu->disk->drive, menu->disk->name);
	if (!confirmed(menu, "erase"))
		return;

	next = name_disk(menu, "format", argv);
	*next++ = "--yes";
	status = check_contents(menu->disk, &problem);
	if (status != STATUS_OK) {
		say_cause(menu, &problem);
		if (status != STATUS_USAGE || !confirmed(menu, "overwrite"))
			return;
		*next = "--force";
	}
	consoles_run(&menu->consoles, run_command, argv);
}

static void choose_park(struct menu *menu)
{
	if (need_drive(menu))
		run_verb(menu, "park");
}

static void choose_drive(struct menu *menu)
{
	ask_drive(menu);
}

static void choose_other(struct menu *menu)
{
	menu->disk = &menu->disks[menu->disk == menu->disks];
	consoles_say(&menu->consoles, "The disk is now %s.\n",
		     menu->disk->name);
}

static void choose_shell(struct menu *menu)
{
	char *argv[] = { "/bin/sh", NULL };

	consoles_say(&menu->consoles, "To come back, type exit.\n");
	consoles_exec(&menu->consoles, argv);
}

static void choose_quit(struct menu *menu)
{
	menu->done = true;
}

static const struct choice choices[] = {
	{ "identify", "find the drive's geometry, by reading only",
	  choose_identify },
	{ "rescue", "copy the drive to another machine, over the cable",
	  choose_rescue },
	{ "save", "rescue the drive to a FAT disk in this machine",
	  choose_save },
	{ "scan", "read the whole surface and map its defects", choose_scan },
	{ "format", "erase the drive with a low-level format", choose_format },
	{ "park", "move the heads to the landing zone", choose_park },
	{ "drive", "say what drive this is", choose_drive },
	{ "other", "turn to the card's other drive", choose_other },
	{ "shell", "run commands", choose_shell },
	{ "quit", "leave the menu", choose_quit },
};

static bool offered(const struct menu *menu, const struct choice *choice)
{
	if (choice->run == choose_save)
		return menu->to_disk != NULL;
	return choice->run != choose_other || menu->disks[1].name;
}

static void show_choices(struct menu *menu)
{
	const struct menu_disk *disk = menu->disk;
	size_t i;

	consoles_say(&menu->consoles,
		     "\nwdtool " WD_VERSION
		     " on %s%s%s. Type a word and Enter.\n",
		     disk->name, *disk->drive ? ", " : "", disk->drive);
	for (i = 0; i < ARRAY_SIZE(choices); i++)
		if (offered(menu, &choices[i]))
			consoles_say(&menu->consoles, "  %-10s%s\n",
				     choices[i].word, choices[i].help);
}

static void choose(struct menu *menu, const char *word)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(choices); i++) {
		if (offered(menu, &choices[i]) &&
		    !strcasecmp(word, choices[i].word)) {
			choices[i].run(menu);
			/* The list would push the results off a small screen. */
			consoles_say(&menu->consoles, "\n%s",
				     menu->done ? "" :
						  "Enter shows the choices.\n");
			return;
		}
	}
	show_choices(menu);
}

static int run(const struct args *args, struct problem *problem)
{
	const char *port = arg_text(args, "port");
	struct menu menu = { .baud = port ? strchrnul(port, ',') : "",
			     .to_disk = arg_text(args, "to-disk") };
	unsigned int i;

	for (i = 0; i < args->nr_operands; i++)
		menu.disks[i].name = args->operands[i];
	menu.disk = menu.disks;
	if (consoles_open(&menu.consoles, port, problem))
		return -1;
	catch_interrupts();

	show_choices(&menu);
	while (!menu.done) {
		const char *word = ask(&menu, "wd1003> ");

		if (word)
			choose(&menu, word);
	}
	consoles_close(&menu.consoles);
	return STATUS_OK;
}

static const struct verb_option options[] = {
	{ "port", "TTY[,BAUD]", "show the menu on this serial port as well" },
	{ "to-disk", "PROGRAM", "offer 'save', which runs PROGRAM DEV" },
	{ 0 },
};

const struct verb menu_verb = {
	.name = "menu",
	.summary = "the boot disk's menu",
	.operands = "DEV [DEV]",
	.about =
		"Offer the common jobs as a menu. It reads nothing from the drive unasked, and\n"
		"opens it for writing only for a format that has been confirmed. A wdtool at the\n"
		"other end of the serial port is served, read-only, as soon as it calls.",
	.example = "wdtool menu /dev/wda /dev/wdb --port /dev/ttyS0",
	.options = options,
	.run = run,
};
