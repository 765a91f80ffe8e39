// SPDX-License-Identifier: GPL-2.0-only
/* A host with the habits of period software. */
#include "support/period.h"

#define POLLS_FOR_DRQ	   256
#define CHECK_BYTE_NS	   4000
#define AFTER_LAST_WORD_NS 15000
#define AFTER_DIAGNOSE_NS  900000
#define READY_POLL_NS	   100000
#define READY_TIMEOUT_NS   (3000 * MS_NS)

static bool require(struct period *host, bool condition, const char *complaint)
{
	if (!condition && !host->complaint)
		host->complaint = complaint;
	return !host->complaint;
}

/* An 8259 wants a new edge, and a line that is still high when it is served. */
static bool await_interrupt(struct period *host)
{
	while (bios.irqs == host->irqs_taken || !bios.irq_level) {
		if (!require(host, sim_next_event(bios.sim) != SIM_NEVER,
			     "no interrupt"))
			return false;
		bios_pause(sim_next_event(bios.sim) - bios.now);
	}
	host->irqs_taken = bios.irqs;
	return true;
}

static bool await_status(struct period *host, uint8_t mask, uint8_t wanted)
{
	uint64_t deadline = bios.now + READY_TIMEOUT_NS;

	while ((bios_in(STATUS) & mask) != wanted) {
		if (!require(host, bios.now < deadline, "never ready"))
			return false;
		bios_pause(READY_POLL_NS);
	}
	return true;
}

/* It tests DRQ alone, and so sees neither BSY nor a stale ERR. */
static bool await_drq(struct period *host)
{
	for (int i = 0; i < POLLS_FOR_DRQ; i++)
		if (bios_in(STATUS) & DRQ)
			return true;
	return require(host, false, "no DRQ");
}

/* False once the command has failed. SC and ERR are tested even beside BSY. */
static bool check_status(struct period *host, bool needs_sc)
{
	bios.status = bios_in(STATUS);
	if (!require(host, !needs_sc || bios.status & SC, "SC is low"))
		return false;
	return require(host,
		       bios.status & BSY || (bios.status & (RDY | WF)) == RDY,
		       "the drive is not ready") &&
	       !(bios.status & ERR);
}

/* DRQ is tested for the first byte only. */
static void move_check_bytes(struct period *host, uint8_t *bytes, bool reads)
{
	if (!await_drq(host))
		return;
	for (unsigned int i = 0; i < host->check_bytes; i++) {
		if (reads)
			bytes[i] = bios_in(DATA);
		else
			bios_out(DATA, bytes[i]);
		bios_pause(CHECK_BYTE_NS - SIM_ACCESS_NS);
	}
}

static bool read_sector(struct period *host, uint8_t opcode, uint8_t *sector)
{
	if (!await_interrupt(host))
		return false;
	if (host->style == PERIOD_UNIX &&
	    !(check_status(host, true) &&
	      require(host, bios.status & DRQ, "no DRQ")))
		return false;
	bios_take(sector);
	if (opcode & LONG)
		move_check_bytes(host, sector + WDSIM_SECTOR_BYTES, true);
	if (host->style == PERIOD_UNIX)
		return true;
	bios_pause(AFTER_LAST_WORD_NS);
	return check_status(host, true);
}

static bool write_sector(struct period *host, uint8_t opcode, uint8_t *sector)
{
	if (!await_drq(host))
		return false;
	bios_give(sector);
	if (opcode & LONG)
		move_check_bytes(host, sector + WDSIM_SECTOR_BYTES, false);
	else if (host->style == PERIOD_BIOS)
		bios_in(STATUS);
	return await_interrupt(host) && check_status(host, true);
}

static bool complete(struct period *host, uint8_t opcode, unsigned int count)
{
	uint8_t kind = opcode & 0xf0;

	if (kind == FORMAT)
		return write_sector(host, opcode, bios.data);
	if (kind != READ && kind != WRITE)
		return await_interrupt(host) &&
		       check_status(host, kind != SEEK);
	for (size_t i = 0; i < count; i++) {
		uint8_t *sector = bios.data + i * WDSIM_SECTOR_BYTES;

		if (!(kind == READ ? read_sector(host, opcode, sector) :
				     write_sector(host, opcode, sector)))
			return false;
	}
	return true;
}

uint8_t period_run(struct period *host, uint8_t opcode, unsigned int cylinder,
		   unsigned int head, unsigned int sector, unsigned int count)
{
	if (host->complaint || !await_status(host, BSY | RDY | SC, RDY | SC))
		return 0;
	host->irqs_taken = bios.irqs;
	bios_issue(opcode, cylinder, head, sector, count);
	if (complete(host, opcode, count) || host->complaint)
		return 0;
	return bios_in(ERROR);
}

static void diagnose(struct period *host)
{
	host->irqs_taken = bios.irqs;
	bios_out(STATUS, DIAGNOSE);
	bios_pause(AFTER_DIAGNOSE_NS);
	bios_in(STATUS);
	if (await_interrupt(host))
		require(host, bios_in(ERROR) == 1, "the self-test failed");
}

void period_boot(struct period *host)
{
	struct wdsim_geometry geometry = wdsim_geometry(bios.disk);

	bios_reset();
	diagnose(host);
	require(host,
		!period_run(host, SET_PARAMETERS, 0, geometry.heads - 1, 1,
			    geometry.sectors) &&
			!period_run(host, RESTORE, 0, 0, 1, 1),
		"the drive could not be set up");
}
