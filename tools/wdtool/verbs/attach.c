// SPDX-License-Identifier: GPL-2.0-only
/* wdtool attach: load the module and make a drive a block device. */
#include <unistd.h>

#include "lib/guard/guard.h"
#include "wdtool/verbs/verbs.h"

#define DISK_PREFIX  "/dev/wd"
#define DEFAULT_DISK DISK_PREFIX "a"

#define MAX_READY_TIMEOUT_S 1800
/* Where /dev is not a devtmpfs, the node comes a moment after the disk. */
#define NODE_TRIES    20
#define NODE_PAUSE_US 100000

struct attachment {
	struct disk disk;
	const char *source; /* "given", "probed" or "cmos" */
	bool read_only;
};

static int check_usage(const struct args *args, struct problem *problem)
{
	const struct wd_geometry given = args->geometry.given;

	if (given.cylinders && arg_given(args, "cmos"))
		return refuse(problem, "give a geometry or --cmos, not both");
	if (!given.cylinders && !arg_given(args, "cmos") &&
	    arg_given(args, "no-scan"))
		return refuse(
			problem,
			"--no-scan reads nothing, so it cannot probe\nGive --drive NAME, --geometry C,H,S or --cmos.");
	return 0;
}

static int load_module(const struct args *args, const char *name,
		       struct problem *problem)
{
	struct module_options options = { .no_scan = arg_given(args,
							       "no-scan") };
	unsigned int tries;

	if (module_parse_cards(arg_text(args, "io"), arg_text(args, "irq"),
			       &options, problem) ||
	    arg_number(args, "wait", 1, MAX_READY_TIMEOUT_S,
		       &options.ready_timeout_s, problem))
		return -1;

	if (strncmp(name, DISK_PREFIX, strlen(DISK_PREFIX)) != 0 ||
	    module_is_loaded()) {
		if (options.nr_io || options.nr_irq || options.ready_timeout_s)
			notice("no module is being loaded, so --io, --irq and --wait have no effect");
		return 0;
	}
	if (module_load(&options, problem))
		return -1;
	for (tries = 0; tries < NODE_TRIES && access(name, F_OK); tries++)
		usleep(NODE_PAUSE_US);
	return 0;
}

/*
 * The drive gets a fresh start: it may have been switched on, or swapped. But a
 * write fault keeps writes off until the attachment is sure.
 */
static int revive(struct dev *dev, bool attached, struct problem *problem)
{
	struct wd_op op = { .code = WD_OP_REVIVE };
	struct wd_info info;

	if (dev_info(dev, &info, problem))
		return -1;
	if (attached != !!(info.flags & WD_INFO_WRITE_FAULT))
		return 0;
	return dev_execute(dev, &op, NULL, problem);
}

static int examine(const struct args *args, struct dev *dev,
		   struct problem *problem)
{
	struct consent consent = { .allow_ide = arg_given(args, "allow-ide") };
	struct probe probe;

	if (revive(dev, false, problem) || probe_examine(dev, &probe, problem))
		return -1;
	return guard_ide(&(struct disk){ .dev = dev }, &consent, problem);
}

static int choose_geometry(const struct args *args, struct dev *dev,
			   struct attachment *attachment,
			   struct problem *problem)
{
	struct geometry_request request = args->geometry;
	bool given = request.given.cylinders;

	request.cmos = arg_given(args, "cmos");
	request.ignore_attached = true;
	request.need = GEOMETRY_PROBED;
	request.unchecked = arg_given(args, "no-scan");
	attachment->source = given ? "given" : request.cmos ? "cmos" : "probed";
	/* Writing by a wrong geometry destroys data, and the others may be wrong. */
	attachment->read_only = !given || arg_given(args, "read-only");
	return geometry_choose(&attachment->disk, dev, &request, problem);
}

static int attach(const struct args *args, struct dev *dev,
		  struct attachment *attachment, struct problem *problem)
{
	u32 flags = arg_given(args, "no-scan") ? WD_ATTACH_NO_SCAN : 0;
	struct wd_info info;

	if (!dev_can(dev, DEV_CAN_ATTACH))
		return 0;
	if (attachment->read_only)
		flags |= WD_ATTACH_READ_ONLY;
	if (dev_attach(dev, &attachment->disk.geometry, flags, problem) ||
	    dev_info(dev, &info, problem))
		return -1;
	/* The module's readonly=1 takes precedence. */
	attachment->read_only = info.flags & WD_INFO_READ_ONLY;
	return 0;
}

static void report_json(const struct dev *dev,
			const struct attachment *attachment)
{
	json_object *root = json_object_new_object();

	json_add_bool(root, "attached", dev_can(dev, DEV_CAN_ATTACH));
	json_add_geometry(root, &attachment->disk.geometry);
	json_add_text(root, "source", attachment->source);
	json_add_bool(root, "read_only", attachment->read_only);
	print_json(root);
}

static void print_report(const struct dev *dev,
			 const struct attachment *attachment)
{
	const struct wd_geometry *geometry = &attachment->disk.geometry;

	print_safely(stdout, dev->name);
	printf(": %s %u cylinders, %u heads, %u sectors%s (%u KiB), %s\n",
	       !dev_can(dev, DEV_CAN_ATTACH) ?
		       "not a local disk; it would be attached with" :
		       "attached with",
	       geometry->cylinders, geometry->heads, geometry->sectors,
	       geometry->zero_based ? " from 0" : "", wd_capacity(geometry) / 2,
	       attachment->read_only ? "read-only" : "writable");
	if (strcmp(attachment->source, "given") != 0)
		puts("To write to it, check this against the drive and give --drive or --geometry.");
}

static int attach_device(const struct args *args, struct dev *dev,
			 struct problem *problem)
{
	struct attachment attachment;

	if (examine(args, dev, problem) ||
	    choose_geometry(args, dev, &attachment, problem) ||
	    attach(args, dev, &attachment, problem) ||
	    revive(dev, true, problem))
		return -1;
	if (arg_given(args, "json"))
		report_json(dev, &attachment);
	else
		print_report(dev, &attachment);
	return STATUS_OK;
}

static int run(const struct args *args, struct problem *problem)
{
	const char *name = args->nr_operands ? args->operands[0] : DEFAULT_DISK;

	if (check_usage(args, problem) || load_module(args, name, problem))
		return -1;
	return with_device(args, name, attach_device, problem);
}

static const struct verb_option options[] = {
	{ "cmos", NULL, "take the geometry from the BIOS drive type" },
	{ "read-only", NULL, "refuse writes even with a given geometry" },
	{ "no-scan", NULL, "read nothing: no partitions, no udev probe" },
	{ "allow-ide", NULL, "go on even if it is an IDE disk" },
	{ "io", "PORT[,PORT]", "the cards' addresses, in hex (0x1f0)" },
	{ "irq", "N[,N]", "their interrupts; 0 polls (14)" },
	{ "wait", "SECONDS", "how long a drive may take to spin up (60)" },
	{ 0 },
};

const struct verb attach_verb = {
	.name = "attach",
	.summary = "load the module and set a drive's geometry",
	.operands = "[DEV]",
	.about =
		"Load the module if need be, and make DEV (by default /dev/wda) a disk with\n"
		"partitions. It is writable if you give its geometry. Otherwise the drive is\n"
		"probed, and attached read-only. --io, --irq and --wait count only when the\n"
		"module is loaded.",
	.example = "wdtool attach /dev/wda --drive st-225",
	.flags = VERB_GEOMETRY | VERB_CHECKS_GEOMETRY | VERB_JSON,
	.options = options,
	.run = run,
};
