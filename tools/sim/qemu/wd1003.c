// SPDX-License-Identifier: GPL-2.0-only
/*
 * The model as an ISA device of QEMU 7.2:
 *
 *   -device wd1003,model=libsim.so,drive0=FILE,drive1=FILE,io=0x1f0
 *
 * The model is loaded at run time, so a change to it needs no new QEMU. Without
 * one the device is an empty slot, which hides the machine's own IDE ports.
 */
#include "qemu/osdep.h"

#include <dlfcn.h>

#include "hw/core/cpu.h"
#include "hw/irq.h"
#include "hw/isa/isa.h"
#include "hw/qdev-properties.h"
#include "qapi/error.h"
#include "qemu/module.h"
#include "qemu/timer.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/sysemu.h"

#include "sim/qemu/clock.h"
#include "sim/sim.h"

#define TYPE_WD1003    "wd1003"
#define CARD_IRQ       14
#define CONTROL_OFFSET 0x206

struct model {
	typeof(sim_open) *open;
	typeof(sim_close) *close;
	typeof(sim_read) *read;
	typeof(sim_write) *write;
	typeof(sim_next_event) *next_event;
	typeof(sim_advance) *advance;
};

/* A run of the card's ports. */
struct window {
	MemoryRegion region;
	struct card *card;
	unsigned int first_port;
};

struct card {
	ISADevice parent;

	char *model_path;
	char *drive_paths[2];
	uint32_t io;
	bool paced; /* idle in real time unless the card is busy */

	struct model model;
	struct sim *sim;
	bool running;
	uint64_t start_ns;
	struct window task_file, control;
	qemu_irq irq;
	bool irq_level;
	QEMUTimer *timer;
	uint64_t next_event_ns;
	Notifier exit;
};

static uint64_t now_ns(const struct card *card)
{
	if (!card->running)
		return 0;
	return qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL) - card->start_ns;
}

/* Two cards drive one wire. */
static void set_irq(void *context, bool level)
{
	static int cards_raising;
	struct card *card = context;

	cards_raising += level - card->irq_level;
	card->irq_level = level;
	qemu_set_irq(card->irq, cards_raising > 0);
}

static void schedule_model(struct card *card)
{
	uint64_t next_ns = card->model.next_event(card->sim);

	if (next_ns == card->next_event_ns)
		return;

	clock_request_skip((next_ns != SIM_NEVER) -
			   (card->next_event_ns != SIM_NEVER));
	card->next_event_ns = next_ns;
	if (next_ns == SIM_NEVER)
		timer_del(card->timer);
	else
		timer_mod(card->timer, card->start_ns + next_ns);
}

static void run_model(void *context)
{
	struct card *card = context;

	card->model.advance(card->sim, now_ns(card));
	schedule_model(card);
}

/*
 * False if nothing answers. The model's time starts at the first access made
 * with paging on. That keeps a kernel's boot out of its counters, and hides it
 * from SeaBIOS, whose probe would cost many seconds of real time.
 */
static bool begin_access(struct card *card)
{
	clock_charge(SIM_ACCESS_NS);
	if (card->sim && !card->running && cpu_paging_enabled(first_cpu)) {
		card->running = true;
		card->start_ns = qemu_clock_get_ns(QEMU_CLOCK_VIRTUAL);
	}
	return card->running;
}

static uint64_t port_read(void *context, hwaddr offset, unsigned int width)
{
	struct window *window = context;
	struct card *card = window->card;
	uint16_t value;

	if (!begin_access(card))
		return UINT16_MAX;

	value = card->model.read(card->sim, now_ns(card),
				 window->first_port + offset, width);
	schedule_model(card);
	return value;
}

static void port_write(void *context, hwaddr offset, uint64_t value,
		       unsigned int width)
{
	struct window *window = context;
	struct card *card = window->card;

	if (!begin_access(card))
		return;

	card->model.write(card->sim, now_ns(card), window->first_port + offset,
			  width, value);
	schedule_model(card);
}

static const MemoryRegionOps port_ops = {
	.read = port_read,
	.write = port_write,
	.impl = { .min_access_size = 1, .max_access_size = 2 },
	.endianness = DEVICE_LITTLE_ENDIAN,
};

static void add_window(struct card *card, struct window *window,
		       unsigned int address, unsigned int first_port,
		       unsigned int nr_ports)
{
	const int above_ide = 1;

	window->card = card;
	window->first_port = first_port;
	memory_region_init_io(&window->region, OBJECT(card), &port_ops, window,
			      TYPE_WD1003, nr_ports);
	memory_region_add_subregion_overlap(isa_address_space_io(&card->parent),
					    address, &window->region,
					    above_ide);
}

static bool load_model(struct model *model, const char *path)
{
	void *library = dlopen(path, RTLD_NOW | RTLD_DEEPBIND);

	if (!library)
		return false;

	model->open = dlsym(library, "sim_open");
	model->close = dlsym(library, "sim_close");
	model->read = dlsym(library, "sim_read");
	model->write = dlsym(library, "sim_write");
	model->next_event = dlsym(library, "sim_next_event");
	model->advance = dlsym(library, "sim_advance");
	return model->open && model->close && model->read && model->write &&
	       model->next_event && model->advance;
}

static void power_off(Notifier *notifier, void *unused)
{
	struct card *card = container_of(notifier, struct card, exit);

	card->model.close(card->sim, now_ns(card));
	card->sim = NULL;
	card->running = false;
}

static void power_on(struct card *card, Error **errp)
{
	char error[512];

	if (!load_model(&card->model, card->model_path)) {
		error_setg(errp, "cannot load the model: %s", dlerror());
		return;
	}

	card->irq = isa_get_irq(&card->parent, CARD_IRQ);
	card->sim = card->model.open((const char *const *)card->drive_paths,
				     set_irq, card, error, sizeof(error));
	if (!card->sim) {
		error_setg(errp, "%s", error);
		return;
	}

	card->timer = timer_new_ns(QEMU_CLOCK_VIRTUAL, run_model, card);
	card->next_event_ns = SIM_NEVER;
	card->exit.notify = power_off;
	qemu_add_exit_notifier(&card->exit);
}

static void card_realize(DeviceState *device, Error **errp)
{
	struct card *card = OBJECT_CHECK(struct card, device, TYPE_WD1003);

	if (!icount_enabled()) {
		error_setg(errp, "the card keeps virtual time: give -icount");
		return;
	}

	add_window(card, &card->task_file, card->io, 0, 8);
	add_window(card, &card->control, card->io + CONTROL_OFFSET,
		   SIM_PORT_3F6, 1);
	if (!card->paced)
		clock_request_skip(1);
	if (card->model_path)
		power_on(card, errp);
}

static Property card_properties[] = {
	DEFINE_PROP_STRING("model", struct card, model_path),
	DEFINE_PROP_STRING("drive0", struct card, drive_paths[0]),
	DEFINE_PROP_STRING("drive1", struct card, drive_paths[1]),
	DEFINE_PROP_UINT32("io", struct card, io, 0x1f0),
	DEFINE_PROP_BOOL("paced", struct card, paced, false),
	DEFINE_PROP_END_OF_LIST(),
};

static void card_class_init(ObjectClass *class, void *unused)
{
	DeviceClass *device_class = DEVICE_CLASS(class);

	device_class->desc = "WD1003 disk controller";
	device_class->realize = card_realize;
	device_class_set_props(device_class, card_properties);
}

static const TypeInfo card_types[] = { {
	.name = TYPE_WD1003,
	.parent = TYPE_ISA_DEVICE,
	.instance_size = sizeof(struct card),
	.class_init = card_class_init,
} };

DEFINE_TYPES(card_types)
