// SPDX-License-Identifier: GPL-2.0-only
/* wdtool serve: be the far end of a link. */
#include <signal.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "lib/serve/serve.h"
#include "wdtool/verbs/verbs.h"

#define IDLE_MS 250

/* A terminal on stdin is raw, since a frame or noise must not stop us. */
static bool told_to_quit(struct keys *keys)
{
	enum key_event event;

	while ((event = keys_next(keys, real_now_us())))
		if (event == KEY_LINE && !strcasecmp(keys->line, "quit"))
			return true;
	return false;
}

/* Under exec:, Ctrl-C is meant for the near end, which has it ignored here. */
static void catch_signals(void)
{
	bool ignored = signal(SIGINT, SIG_IGN) == SIG_IGN;

	catch_interrupts();
	if (ignored)
		signal(SIGINT, SIG_IGN);
}

static int serve(const struct offer *offer, struct port *port,
		 struct problem *problem)
{
	bool on_stdin = !port->line.persist;
	struct keys keys = { 0 };
	struct server server;

	if (server_start(&server, offer, port, problem))
		return -1;
	while (!interrupted()) {
		server_step(&server, &keys, -1, IDLE_MS);
		if (on_stdin && (port->line.down ||
				 (port->terminal && told_to_quit(&keys))))
			break;
	}
	server_stop(&server);
	return STATUS_OK;
}

static struct port *open_line(const struct offer *offer, const char *spec,
			      struct problem *problem)
{
	const char *access = offer->writable ? "for writing" : "read-only";
	struct port *port;

	if (!spec) {
		if (isatty(STDIN_FILENO))
			notice("serving %s %s on this terminal; type quit and Enter to stop",
			       offer->name, access);
		return port_open_stdio(problem);
	}
	port = port_open_serial(spec, problem);
	if (port) {
		port->line.persist = true;
		notice("serving %s %s on %s; Ctrl-C stops", offer->name, access,
		       spec);
	}
	return port;
}

static int run(const struct args *args, struct problem *problem)
{
	struct offer offer = { .name = args->operands[0],
			       .writable = arg_given(args, "writable"),
			       .geometry = args->geometry.given,
			       .open = dev_open };
	struct port *port;
	struct dev *dev;
	int status;

	/* Only to report a wrong name now: each client opens it anew. */
	dev = dev_open(offer.name, DEV_READ, problem);
	if (!dev)
		return -1;
	dev_close(dev);

	catch_signals();
	port = open_line(&offer, arg_text(args, "port"), problem);
	if (!port)
		return -1;
	status = serve(&offer, port, problem);
	port_close(port);
	return status;
}

static const struct verb_option options[] = {
	{ "port", "TTY[,BAUD]", "serve on a serial port; 115200 by default" },
	{ "writable", NULL, "let the near end write and format" },
	{ 0 },
};

const struct verb serve_verb = {
	.name = "serve",
	.summary = "be the far end of a link",
	.operands = "DEV",
	.about =
		"Offer DEV to a wdtool on another machine, over a serial port or over stdin and\n"
		"stdout. That wdtool names it as serial:TTY[,BAUD] or as exec:COMMAND. Nothing\n"
		"can be written without --writable.",
	.example = "wdtool serve /dev/wda --port /dev/ttyS0",
	.flags = VERB_GEOMETRY,
	.options = options,
	.run = run,
};
