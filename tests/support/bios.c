// SPDX-License-Identifier: GPL-2.0-only
/* A plain polling host for the model's own tests. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "support/bios.h"

#define POLLS_FOR_BSY	     8
#define POLLS_FOR_CHECK_BYTE 4

struct bios bios;

static void see_irq(void *context, bool level)
{
	(void)context;
	assert_int_not_equal(level, bios.irq_level);
	bios.irq_level = level;
	bios.irqs += level;
}

void bios_create(unsigned int unit, struct wdsim_options options)
{
	struct wdsim_error error;

	if (!options.drive && !options.geometry.cylinders)
		options.geometry = (struct wdsim_geometry){ 40, 4, 17 };
	snprintf(bios.paths[unit], sizeof(bios.paths[unit]),
		 "%s/bios-%d-%u.sim", getenv("TMPDIR") ?: "/tmp", (int)getpid(),
		 unit);
	if (wdsim_create(bios.paths[unit], &options, &error))
		fail_msg("%s", error.text);
}

void bios_power_on(void)
{
	const char *paths[2] = { *bios.paths[0] ? bios.paths[0] : NULL,
				 *bios.paths[1] ? bios.paths[1] : NULL };
	char error[256];

	bios.now = 0;
	bios.irq_level = false;
	bios.precomp = 0xff;
	bios.sim = sim_open(paths, see_irq, NULL, error, sizeof(error));
	if (!bios.sim)
		fail_msg("%s", error);
	bios.disk = sim_disk(bios.sim, 0);
	bios.counters = bios.disk ? wdsim_counters(bios.disk) : NULL;
}

void bios_power_off(void)
{
	sim_close(bios.sim, bios.now);
	bios.sim = NULL;
	bios.counters = NULL;
}

void bios_set_up(void)
{
	struct wdsim_geometry geometry =
		wdsim_geometry(sim_disk(bios.sim, bios.unit));

	bios_out(CONTROL, geometry.heads > 8 ? HS3EN : 0);
	assert_int_equal(bios_run(SET_PARAMETERS, 0, geometry.heads - 1, 1,
				  geometry.sectors),
			 0);
	assert_int_equal(bios_run(RESTORE, 0, 0, 1, 1), 0);
}

void bios_begin(struct wdsim_options options)
{
	assert_int_equal(bios_end(NULL), 0);
	bios_create(0, options);
	bios_power_on();
	bios_set_up();
	bios.irqs = 0;
}

int bios_end(void **state)
{
	bool as_expected = !bios.counters || bios.counters->violations ==
						     bios.expected_violations;

	(void)state;
	bios_power_off();
	for (int unit = 0; unit < 2; unit++)
		if (*bios.paths[unit])
			unlink(bios.paths[unit]);
	memset(&bios, 0, sizeof(bios));
	return as_expected ? 0 : -1;
}

uint8_t bios_in(unsigned int port)
{
	return (uint8_t)sim_read(bios.sim, bios.now += SIM_ACCESS_NS, port, 1);
}

void bios_out(unsigned int port, uint8_t value)
{
	sim_write(bios.sim, bios.now += SIM_ACCESS_NS, port, 1, value);
}

void bios_pause(uint64_t ns)
{
	sim_advance(bios.sim, bios.now += ns);
}

uint8_t bios_wait(void)
{
	for (int i = 0; i < POLLS_FOR_BSY; i++)
		if (bios_in(CONTROL) & (BSY | DRQ))
			break;
	while ((bios.status = bios_in(CONTROL) & ~IDX) & BSY &&
	       sim_next_event(bios.sim) != SIM_NEVER)
		bios_pause(sim_next_event(bios.sim) - bios.now);
	bios_in(STATUS);
	bios.corrected |= bios.status & CORR;
	return bios.status;
}

void bios_take(uint8_t *sector)
{
	for (int i = 0; i < WDSIM_SECTOR_BYTES; i += 2) {
		uint16_t word = sim_read(bios.sim, bios.now += SIM_ACCESS_NS,
					 DATA, 2);

		sector[i] = (uint8_t)word;
		sector[i + 1] = word >> 8;
	}
}

void bios_give(const uint8_t *sector)
{
	for (int i = 0; i < WDSIM_SECTOR_BYTES; i += 2)
		sim_write(bios.sim, bios.now += SIM_ACCESS_NS, DATA, 2,
			  sector[i] | sector[i + 1] << 8);
}

void bios_reset(void)
{
	bios_out(CONTROL, RST);
	bios_pause(5000);
	bios_out(CONTROL, 0);
	bios_wait();
}

void bios_issue(uint8_t opcode, unsigned int cylinder, unsigned int head,
		unsigned int sector, unsigned int count)
{
	bios_out(ERROR, bios.precomp);
	bios_out(COUNT, (uint8_t)count);
	bios_out(SECTOR, sector);
	bios_out(CYL_LOW, (uint8_t)cylinder);
	bios_out(CYL_HIGH, cylinder >> 8);
	bios_out(SDH, 0xa0 | bios.unit << 4 | head);
	bios_out(STATUS, opcode);
	bios.corrected = false;
	bios.moved = 0;
}

static bool check_byte_is_due(void)
{
	for (int i = 0; i < POLLS_FOR_CHECK_BYTE; i++)
		if ((bios_in(CONTROL) & (BSY | DRQ)) == DRQ)
			return true;
	return false;
}

/* LONG is only ever run on one sector, so its check bytes follow the data. */
static void move_sector(uint8_t opcode)
{
	uint8_t *sector = bios.data + (size_t)bios.moved++ * WDSIM_SECTOR_BYTES;
	uint8_t *check = sector + WDSIM_SECTOR_BYTES;
	bool reads = (opcode & 0xf0) == READ;

	if (reads)
		bios_take(sector);
	else
		bios_give(sector);
	for (bios.check_bytes = 0; opcode & LONG && check_byte_is_due();
	     bios.check_bytes++) {
		if (reads)
			*check++ = bios_in(DATA);
		else
			bios_out(DATA, *check++);
	}
}

uint8_t bios_run(uint8_t opcode, unsigned int cylinder, unsigned int head,
		 unsigned int sector, unsigned int count)
{
	bios_issue(opcode, cylinder, head, sector, count);
	while (bios_wait() & DRQ && (!(bios.status & BSY) || opcode == FORMAT))
		move_sector(opcode);
	assert_false(bios.status & BSY);
	return bios.status & ERR ? bios_in(ERROR) : 0;
}

uint8_t bios_format(unsigned int cylinder, unsigned int head,
		    unsigned int count)
{
	memset(bios.data, 0, WDSIM_SECTOR_BYTES);
	for (size_t i = 0; i < count; i++)
		bios.data[2 * i + 1] = i + 1;
	return bios_run(FORMAT, cylinder, head, count, count);
}

bool bios_holds(unsigned int cylinder, unsigned int head, unsigned int sector,
		uint8_t byte)
{
	uint8_t data[WDSIM_SECTOR_BYTES];

	return wdsim_stored_data(bios.disk, cylinder, head, sector, data) &&
	       data[0] == byte && !memcmp(data, data + 1, sizeof(data) - 1);
}

void bios_set(const char *switches)
{
	struct wdsim_error error;

	if (wdsim_set(bios.disk, switches, &error))
		fail_msg("%s", error.text);
}

void bios_add_faults(const char *faults)
{
	struct wdsim_error error;

	if (wdsim_add_faults(bios.disk, faults, &error))
		fail_msg("%s", error.text);
}
