// SPDX-License-Identifier: GPL-2.0-only
/* Loading the kernel module. */
#include <errno.h>
#include <libkmod.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/device/device.h"

#define MODULE_NAME "wd1003"

#define NR_TASK_PORTS  8
#define CONTROL_OFFSET 0x206
#define MAX_IO	       0x1f8
#define MAX_IRQ	       15

static bool parse_list(const char *text, int base, unsigned int max,
		       unsigned int *values, unsigned int *count)
{
	unsigned long value;
	char *end;

	for (*count = 0; *count < MODULE_MAX_CARDS; text = end + 1) {
		value = strtoul(text, &end, base);
		if (end == text || value > max)
			return false;
		values[(*count)++] = value;
		end += base == 16 && (*end == 'h' || *end == 'H');
		if (*end != ',')
			return !*end;
	}
	return false;
}

int module_parse_cards(const char *io, const char *irq,
		       struct module_options *options, struct problem *problem)
{
	bool valid = !io ||
		     parse_list(io, 16, MAX_IO, options->io, &options->nr_io);
	unsigned int i;

	/* Below 100 lie the mainboard's own devices. */
	for (i = 0; valid && i < options->nr_io; i++)
		valid = options->io[i] >= 0x100 &&
			!(options->io[i] % NR_TASK_PORTS);
	if (!valid)
		return refuse(
			problem,
			"--io takes one or two port addresses such as 0x1f0 or 0x170, not '%.40s'",
			io);
	if (irq &&
	    !parse_list(irq, 10, MAX_IRQ, options->irq, &options->nr_irq))
		return refuse(
			problem,
			"--irq takes one or two numbers up to 15, or 0 to poll, not '%.40s'",
			irq);
	return 0;
}

bool module_is_loaded(void)
{
	return !access("/sys/module/" MODULE_NAME, F_OK);
}

bool ports_holder(FILE *ioports, unsigned int io, char *name, size_t size)
{
	unsigned int control = io + CONTROL_OFFSET;
	bool found = false;
	char line[160];

	while (fgets(line, sizeof(line), ioports)) {
		char *end;
		unsigned long first = strtoul(line, &end, 16);
		unsigned long last = *end == '-' ? strtoul(end + 1, &end, 16) :
						   0;

		/* A bus's window holds nothing. The innermost owner is last. */
		if (strncmp(end, " : ", 3) != 0 || last - first > 0xff)
			continue;
		if ((first < io + NR_TASK_PORTS && last >= io) ||
		    (first <= control && last >= control)) {
			snprintf(name, size, "%.*s",
				 (int)strcspn(end + 3, "\n"), end + 3);
			found = true;
		}
	}
	return found;
}

static unsigned int card_io(const struct module_options *options,
			    unsigned int card)
{
	return card < options->nr_io ? options->io[card] : PRIMARY_IO;
}

static int explain_busy(const struct module_options *options,
			struct problem *problem)
{
	FILE *ioports = fopen("/proc/ioports", "re");
	unsigned int card = 0, io;
	bool found = false;
	char holder[80];

	do {
		io = card_io(options, card);
		if (ioports) {
			rewind(ioports);
			found = ports_holder(ioports, io, holder,
					     sizeof(holder));
		}
	} while (!found && ++card < options->nr_io);
	if (ioports)
		fclose(ioports);

	if (!found)
		return failure(
			problem,
			"another driver holds the card's ports or its interrupt\nSee /proc/ioports and /proc/interrupts; --irq 0 does without an interrupt.");
	return failure(
		problem,
		"the ports at 0x%x are held by %s\nIf that driver serves no disk of yours, unload it. Otherwise jumper the card to\nits other address and give --io and --irq 0.",
		io, holder);
}

static int explain_load(int error, const struct module_options *options,
			struct problem *problem)
{
	switch (error) {
	case ENODEV:
		return failure(
			problem,
			"no card answers at 0x%x\nCheck its seating and its address jumper; --io names another address.",
			card_io(options, 0));
	case EBUSY:
		return explain_busy(options, problem);
	case ENOENT:
		return failure(
			problem,
			"the module " MODULE_NAME
			" is not installed for this kernel\nInstall wd1003-dkms, or load wd1003.ko with insmod.");
	case EPERM:
		return failure(
			problem,
			"cannot load the module: %s\nRun this as root; under Secure Boot the module must be signed.",
			strerror(error));
	default:
		return failure(problem,
			       "cannot load the module: %s\nSee 'dmesg'.",
			       strerror(error));
	}
}

/* Through modprobe's rules, so that /etc/modprobe.d counts. Returns errno. */
static int insert(const char *parameters)
{
	struct kmod_ctx *context = kmod_new(NULL, NULL);
	struct kmod_module *module = NULL;
	int result = -ENOMEM;

	if (!context)
		return ENOMEM;
	kmod_set_log_priority(context, 0);
	if (!kmod_module_new_from_name(context, MODULE_NAME, &module)) {
		result = kmod_module_probe_insert_module(module, 0, parameters,
							 NULL, NULL, NULL);
		kmod_module_unref(module);
	}
	kmod_unref(context);
	return abs(result);
}

static void add_list(FILE *stream, const char *name, const unsigned int *values,
		     unsigned int count)
{
	unsigned int i;

	for (i = 0; i < count; i++)
		fprintf(stream, "%s%u", i ? "," : name, values[i]);
}

int module_load(const struct module_options *options, struct problem *problem)
{
	char parameters[80] = "";
	FILE *stream = fmemopen(parameters, sizeof(parameters), "w");
	int error;

	if (!stream)
		return explain_load(errno, options, problem);
	add_list(stream, " io=", options->io, options->nr_io);
	add_list(stream, " irq=", options->irq, options->nr_irq);
	add_list(stream, " ready_timeout=", &options->ready_timeout_s,
		 options->ready_timeout_s != 0);
	/* /etc/modprobe.d may give a geometry, and so start a scan. */
	if (options->no_scan)
		fputs(" noscan=1", stream);
	fclose(stream);
	error = insert(parameters);
	return error ? explain_load(error, options, problem) : 0;
}
