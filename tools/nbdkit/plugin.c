// SPDX-License-Identifier: GPL-2.0-only
/* The nbdkit plugin: its parameters, and one disk that all clients share. */
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#define NBDKIT_API_VERSION 2
#define THREAD_MODEL	   NBDKIT_THREAD_MODEL_SERIALIZE_ALL_REQUESTS
#include <nbdkit-plugin.h>

#include "lib/guard/guard.h"
#include "lib/probe/probe.h"
#include "nbdkit/flat.h"

enum parameter {
	DEV,
	DRIVE,
	GEOMETRY,
	FIRST_SECTOR,
	TRUST_GEOMETRY,
	WRITABLE,
	ALLOW_IDE,
	NR_PARAMETERS
};

static const char *const keys[NR_PARAMETERS] = {
	[DEV] = "dev",
	[DRIVE] = "drive",
	[GEOMETRY] = "geometry",
	[FIRST_SECTOR] = "first-sector",
	[TRUST_GEOMETRY] = "trust-geometry",
	[WRITABLE] = "writable",
	[ALLOW_IDE] = "allow-ide",
};

static struct {
	const char *values[NR_PARAMETERS];
	struct geometry_request request;
	struct consent consent;
	bool writable;
	char *directory; /* where nbdkit was started */
	struct dev *dev;
	struct flat_disk *flat;
} server;

static int report(const struct problem *problem)
{
	char text[4 * sizeof(problem->text)] = "";
	FILE *stream = fmemopen(text, sizeof(text) - 1, "w");

	if (stream) {
		print_safely(stream, problem->text);
		fclose(stream);
	}
	nbdkit_error("%s", text);
	nbdkit_set_error(EIO);
	return -1;
}

static int take_parameter(const char *key, const char *value,
			  struct problem *problem)
{
	enum parameter i;

	for (i = 0; i < NR_PARAMETERS; i++) {
		if (strcmp(key, keys[i]) != 0)
			continue;
		if (server.values[i])
			return refuse(problem, "%s= is given twice", key);
		server.values[i] = nbdkit_strdup_intern(value);
		return server.values[i] ? 0 : out_of_memory(problem);
	}
	return refuse(problem,
		      "unknown parameter '%s'; see 'nbdkit wd1003 --help'",
		      key);
}

static int wd1003_config(const char *key, const char *value)
{
	struct problem problem;

	return take_parameter(key, value, &problem) ? report(&problem) : 0;
}

static int parse_flag(enum parameter which, bool *flag, struct problem *problem)
{
	int value = server.values[which] ?
			    nbdkit_parse_bool(server.values[which]) :
			    0;

	*flag = value > 0;
	if (value < 0)
		return refuse(problem, "%s= must be true or false",
			      keys[which]);
	return 0;
}

static int parse_geometry(struct problem *problem)
{
	struct geometry_request *request = &server.request;
	const char *name = server.values[DRIVE];
	const char *text = server.values[GEOMETRY];
	char nearest[DRIVE_SUGGESTION_SIZE];

	request->need = GEOMETRY_PROBED;
	if (name && text)
		return refuse(problem, "give drive= or geometry=, not both");
	if (text)
		return geometry_parse(text, &request->given, problem);
	if (!name && server.writable)
		return refuse(
			problem,
			"writing by a wrong geometry destroys data, so writable=true needs drive= or geometry=");
	if (!name)
		return 0;

	request->type = drive_find(name);
	if (!request->type)
		return refuse(
			problem,
			"unknown drive '%.60s'%s\nSee 'wdtool drives', or give geometry=C,H,S.",
			name, drive_suggest(name, nearest));
	request->given = geometry_of_drive(request->type);
	return 0;
}

static int parse_numbering(struct problem *problem)
{
	const char *text = server.values[FIRST_SECTOR];
	unsigned int first = 1;

	if (text && parse_number(text, "first-sector=", 0, 1, &first, problem))
		return -1;
	server.request.numbering_given = text;
	server.request.given.zero_based = !first;
	return 0;
}

static int parse_parameters(struct problem *problem)
{
	if (!server.values[DEV])
		return refuse(
			problem,
			"name the drive, as in dev=serial:/dev/ttyUSB0 or dev=/dev/wda");
	if (parse_flag(WRITABLE, &server.writable, problem) ||
	    parse_flag(ALLOW_IDE, &server.consent.allow_ide, problem) ||
	    parse_flag(TRUST_GEOMETRY, &server.request.trust, problem) ||
	    parse_geometry(problem))
		return -1;
	return parse_numbering(problem);
}

static int wd1003_config_complete(void)
{
	struct problem problem;

	return parse_parameters(&problem) ? report(&problem) : 0;
}

static int open_disk(struct problem *problem)
{
	struct disk disk;

	server.dev = dev_open(server.values[DEV],
			      server.writable ? DEV_WRITE : DEV_READ, problem);
	if (!server.dev)
		return -1;
	if (server.writable && guard_ide(&(struct disk){ .dev = server.dev },
					 &server.consent, problem))
		return -1;
	if (geometry_choose(&disk, server.dev, &server.request, problem))
		return -1;
	server.flat = flat_new(&disk, problem);
	return server.flat ? 0 : -1;
}

static void wd1003_unload(void)
{
	dev_close(server.dev);
	free(server.flat);
	free(server.directory);
	memset(&server, 0, sizeof(server));
}

/* The library's advice names wdtool's options, which are parameters here. */
static void name_parameters(struct problem *problem)
{
	enum parameter i;
	char option[20];

	for (i = 0; i < NR_PARAMETERS; i++) {
		snprintf(option, sizeof(option), "--%s", keys[i]);
		if (strstr(problem->text, option))
			break;
	}
	if (i < NR_PARAMETERS)
		problem_format(
			problem, problem->status,
			"%s\nFor nbdkit, write --NAME VALUE as NAME=VALUE, and --NAME as NAME=true.",
			problem->text);
}

/* Before nbdkit leaves the terminal, so that the user sees what is wrong. */
static int wd1003_get_ready(void)
{
	struct problem problem;

	server.directory = getcwd(NULL, 0);
	if (!open_disk(&problem))
		return 0;
	name_parameters(&problem);
	report(&problem);
	wd1003_unload();
	return -1;
}

/* nbdkit waits for a request to end, and one may be waiting for a cable. */
static void on_signal(int number)
{
	interrupt();
	nbdkit_shutdown(); /* NOLINT: it does what nbdkit's own handler does */
}

static int wd1003_after_fork(void)
{
	struct sigaction action = { .sa_handler = on_signal,
				    .sa_flags = SA_RESTART };

	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	sigaction(SIGHUP, &action, NULL);
	/* A link that breaks opens its port, or runs its command, by name again. */
	if (server.directory && chdir(server.directory))
		nbdkit_debug("cannot return to %s", server.directory);
	return 0;
}

static void *wd1003_open(int readonly)
{
	return server.flat;
}

static int64_t wd1003_get_size(void *flat)
{
	return (int64_t)flat_size(flat);
}

static int wd1003_can_write(void *flat)
{
	return server.writable;
}

static int yes(void *flat)
{
	return 1;
}

/* A write is on the platter, and has been read back, before it is answered. */
static int wd1003_can_fua(void *flat)
{
	return NBDKIT_FUA_NATIVE;
}

static int wd1003_flush(void *flat, uint32_t flags)
{
	return 0;
}

static int wd1003_pread(void *flat, void *bytes, uint32_t count,
			uint64_t offset, uint32_t flags)
{
	struct problem problem;

	if (flat_read(flat, bytes, count, offset, &problem))
		return report(&problem);
	return 0;
}

static int wd1003_pwrite(void *flat, const void *bytes, uint32_t count,
			 uint64_t offset, uint32_t flags)
{
	struct problem problem;

	if (flat_write(flat, bytes, count, offset, &problem))
		return report(&problem);
	return 0;
}

static struct nbdkit_plugin plugin = {
	.name = "wd1003",
	.version = WD_VERSION,
	.description = "An MFM or RLL drive that wdtool can reach",
	.config_help =
		"dev=DEV              /dev/wdX, sim:FILE, serial:TTY[,BAUD] or exec:COMMAND\n"
		"drive=NAME           the drive, as 'wdtool drives' lists it\n"
		"geometry=C,H,S       its geometry; [,precomp[,landing[,step]]]\n"
		"first-sector=0|1     the number of a track's first sector\n"
		"trust-geometry=true  go by it although the disk contradicts it\n"
		"writable=true        accept writes; needs drive= or geometry=\n"
		"allow-ide=true       even if it is an IDE disk",
	.magic_config_key = "dev",
	.config = wd1003_config,
	.config_complete = wd1003_config_complete,
	.get_ready = wd1003_get_ready,
	.after_fork = wd1003_after_fork,
	.unload = wd1003_unload,
	.open = wd1003_open,
	.get_size = wd1003_get_size,
	.can_write = wd1003_can_write,
	.can_fua = wd1003_can_fua,
	.is_rotational = yes,
	.pread = wd1003_pread,
	.pwrite = wd1003_pwrite,
	.flush = wd1003_flush,
};

struct nbdkit_plugin *plugin_init(void);
NBDKIT_REGISTER_PLUGIN(plugin)
