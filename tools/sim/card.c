// SPDX-License-Identifier: GPL-2.0-only
/* The card's power, its timers, its interrupt line and rule violations. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/card.h"

#define PRINTED_VIOLATIONS 5

void sim_reschedule(struct sim *sim)
{
	sim->next_event = sooner(sooner(sim->host_at, sim->disk_at),
				 sim->spurious_at);
}

void sim_host_timer(struct sim *sim, uint64_t at, enum host_event event)
{
	sim->host_at = at;
	sim->host_event = event;
	sim_reschedule(sim);
}

/* A drive that drops READY ends the wait at that moment. */
void sim_disk_timer(struct sim *sim, uint64_t at, enum disk_event event)
{
	uint64_t drop = sim_ready_until(sim, sim->command.drive);

	if (event != DISK_FAILED && drop <= at) {
		at = drop;
		event = DISK_FAILED;
	}
	sim->disk_at = at;
	sim->disk_event = event;
	sim_reschedule(sim);
}

void sim_set_irq(struct sim *sim, bool pending)
{
	bool level = pending && !(sim->control & FD_MASK);

	sim->irq_pending = pending;
	if (level == sim->irq_level)
		return;
	sim->irq_level = level;
	if (sim->irq)
		sim->irq(sim->irq_context, level);
}

void sim_interrupt(struct sim *sim)
{
	/* Noise on the line does not hide the edge of a real interrupt. */
	if (sim->irq_spurious)
		sim_set_irq(sim, false);
	sim->irq_spurious = false;
	if (sim_fault_fires(file_of(sim, sim->command.drive), FAULT_LOST_IRQ))
		return;
	counters_of(sim)->interrupts++;
	sim_set_irq(sim, true);
}

/* Both files get it, so a test cannot miss it by looking at the other. */
void sim_violation(struct sim *sim, const char *format, ...)
{
	char text[WDSIM_VIOLATION_BYTES - 32];
	double seconds = (double)sim->now / SECOND;
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (sim->nr_violations < PRINTED_VIOLATIONS) {
		sim->nr_violations++;
		fprintf(stderr, "wdsim: violation at %.6f s: %s\n", seconds,
			text);
	}
	for (int unit = 0; unit < 2; unit++) {
		struct wdsim *disk = sim->drives[unit].disk;
		uint64_t index;

		if (!disk)
			continue;
		index = disk->header->counters.violations++;
		if (index < WDSIM_KEPT_VIOLATIONS)
			snprintf(disk->header->violations[index],
				 WDSIM_VIOLATION_BYTES, "%.6f s: %s", seconds,
				 text);
	}
}

static void run_drive(struct drive *drive, uint64_t now)
{
	uint64_t running = drive->earlier_ns + now;
	struct fault *fault;

	drive->disk->header->counters.running_ns = running;
	for_each_fault(fault, drive->disk, FAULT_POWER_CYCLE) {
		if (fault->trigger == AFTER_TIME && !fault->spent &&
		    running >= fault->when) {
			fault->spent = true;
			sim_power_cycle(drive);
		}
	}
}

static void set_clock(struct sim *sim, uint64_t now)
{
	sim->now = later(sim->now, now);
	for (int unit = 0; unit < 2; unit++)
		if (sim->drives[unit].disk)
			run_drive(&sim->drives[unit], sim->now);
}

static void run_event(struct sim *sim)
{
	if (sim->disk_at == sim->next_event) {
		sim->disk_at = SIM_NEVER;
		sim_disk_event(sim);
	} else if (sim->host_at == sim->next_event) {
		sim->host_at = SIM_NEVER;
		sim_host_event(sim);
	} else {
		sim->spurious_at = SIM_NEVER;
		sim->irq_spurious = !sim->irq_pending;
		sim_set_irq(sim, true);
	}
	sim_reschedule(sim);
}

uint64_t sim_next_event(const struct sim *sim)
{
	return sim->next_event;
}

void sim_advance(struct sim *sim, uint64_t now_ns)
{
	while (sim->next_event <= now_ns && sim->next_event != SIM_NEVER) {
		set_clock(sim, sim->next_event);
		run_event(sim);
	}
	set_clock(sim, now_ns);
}

static void free_card(struct sim *sim)
{
	wdsim_close(sim->drives[0].disk);
	wdsim_close(sim->drives[1].disk);
	free(sim);
}

static bool connect_drive(struct drive *drive, const char *path,
			  struct wdsim_error *error)
{
	drive->disk = wdsim_open(path, WDSIM_CHANGE, error);
	if (!drive->disk)
		return false;
	drive->earlier_ns = drive->disk->header->counters.running_ns;
	drive->cylinder = drive->disk->header->position;
	return true;
}

struct sim *sim_open(const char *const paths[2], sim_irq_fn *irq, void *context,
		     char *error, size_t error_size)
{
	struct sim *sim = calloc(1, sizeof(*sim));
	struct wdsim_error cause;

	if (!sim) {
		snprintf(error, error_size, "out of memory");
		return NULL;
	}
	for (int unit = 0; unit < 2; unit++) {
		if (paths[unit] &&
		    !connect_drive(&sim->drives[unit], paths[unit], &cause)) {
			snprintf(error, error_size, "%s", cause.text);
			free_card(sim);
			return NULL;
		}
	}
	sim->config = sim->drives[0].disk ?: sim->drives[1].disk;
	if (!sim->config) {
		sim->no_header.card = WD1003;
		sim->no_disk.header = &sim->no_header;
		sim->config = &sim->no_disk;
		sim_load_switches(sim->config);
	}
	sim->kind = sim->config->header->card;
	sim->type = &sim_cards[sim->kind];
	sim->irq = irq;
	sim->irq_context = context;
	sim_power_up(sim);
	return sim;
}

/* This cuts the power: a write in progress is torn. */
void sim_close(struct sim *sim, uint64_t now_ns)
{
	if (!sim)
		return;
	sim->irq = NULL;
	sim_advance(sim, now_ns);
	sim_stop(sim);
	free_card(sim);
}

struct wdsim *sim_disk(struct sim *sim, unsigned int unit)
{
	return unit < 2 ? sim->drives[unit].disk : NULL;
}
