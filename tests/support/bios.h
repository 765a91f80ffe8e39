/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A plain polling host for the model's own tests, written from the manuals'
 * handshakes. It shares nothing with the driver.
 */
#ifndef SUPPORT_BIOS_H
#define SUPPORT_BIOS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "sim/sim.h"
#include "sim/wdsim.h"

#define TURN_NS 16666666ULL
#define MS_NS	1000000ULL

enum {
	DATA,
	ERROR,
	COUNT,
	SECTOR,
	CYL_LOW,
	CYL_HIGH,
	SDH,
	STATUS,
	CONTROL
};
enum {
	ERR = 1,
	IDX = 2,
	CORR = 4,
	DRQ = 8,
	SC = 0x10,
	WF = 0x20,
	RDY = 0x40,
	BSY = 0x80
};
enum {
	NO_DAM = 1,
	NO_TK0 = 2,
	ABORTED = 4,
	NO_ID = 0x10,
	BAD_ECC = 0x40,
	BAD_BLOCK = 0x80
};
enum {
	MASK_IRQ = 2,
	RST = 4,
	HS3EN = 8
};
enum {
	RESTORE = 0x10,
	READ = 0x20,
	WRITE = 0x30,
	VERIFY = 0x40,
	FORMAT = 0x50,
	SEEK = 0x70,
	DIAGNOSE = 0x90,
	SET_PARAMETERS = 0x91,
	NO_RETRY = 1,
	LONG = 2,
};

struct bios {
	char paths[2][256];
	struct sim *sim;
	struct wdsim *disk; /* of drive 0 */
	const struct wdsim_counters *counters;
	uint64_t now;
	unsigned int irqs;
	bool irq_level;
	unsigned int expected_violations; /* bios_end() checks the count */

	uint8_t unit, precomp; /* sent with each command */
	uint8_t status; /* the last one of the last command */
	bool corrected;
	unsigned int moved; /* sectors that the last command transferred */
	unsigned int check_bytes; /* of its last sector */
	uint8_t data[256 * WDSIM_SECTOR_BYTES];
};

extern struct bios bios;

/* A test's drive has 40 cylinders, 4 heads and 17 sectors unless it says. */
void bios_create(unsigned int unit, struct wdsim_options options);
/* Power up and down with the files made so far. */
void bios_power_on(void);
void bios_power_off(void);
/* SET PARAMETERS and RESTORE for the drive in bios.unit. */
void bios_set_up(void);
/* End any earlier card; then create drive 0, power up and set up. */
#define bios_start(...) bios_begin((struct wdsim_options){ __VA_ARGS__ })
void bios_begin(struct wdsim_options options);
int bios_end(void **state);
#define bios_test(function) cmocka_unit_test_teardown(function, bios_end)

uint8_t bios_in(unsigned int port);
void bios_out(unsigned int port, uint8_t value);
void bios_pause(uint64_t ns);
/* Wait for BSY to clear, for as long as anything can happen; read the status. */
uint8_t bios_wait(void);
void bios_take(uint8_t *sector);
void bios_give(const uint8_t *sector);
void bios_reset(void);

void bios_issue(uint8_t opcode, unsigned int cylinder, unsigned int head,
		unsigned int sector, unsigned int count);
/* A whole command, with bios.data. Returns the error register if ERR, or 0. */
uint8_t bios_run(uint8_t opcode, unsigned int cylinder, unsigned int head,
		 unsigned int sector, unsigned int count);
/* FORMAT with sectors 1 to @count in order. */
uint8_t bios_format(unsigned int cylinder, unsigned int head,
		    unsigned int count);

/* Whether drive 0 stores a sector that is all @byte. */
bool bios_holds(unsigned int cylinder, unsigned int head, unsigned int sector,
		uint8_t byte);
void bios_set(const char *switches);
void bios_add_faults(const char *faults);

#endif
