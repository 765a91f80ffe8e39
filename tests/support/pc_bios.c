// SPDX-License-Identifier: GPL-2.0-only
/*
 * The BIOS of the PC for wdagent. Its hard disk is an XT's: a table of four
 * drive types at vector 41h, DMA, a cylinder kept back, and a transfer that stops
 * at a correction. The model stands in for the controller.
 */
#include "lib/base/base.h"
#include "support/pc.h"

#define TABLE	    0xe401 /* in the ROM */
#define FIRST_TYPE  1 /* the jumpers choose this entry for drive 0 */
#define DISKETTE    0xefc7
#define NO_RETRIES  0xc0
#define CALL_NS	    2500000 /* to set up DMA and command, and to get the status */
#define DMA_NS	    600000 /* for a sector, beside the card's accesses */
#define TIMEOUT_NS  20000000000ULL
#define KEYBOARD_NS 100000

#define BAD_COMMAND  0x01
#define NOT_FOUND    0x04
#define DMA_BOUNDARY 0x09
#define CORRECTED    0x11
#define TIME_OUT     0x80

enum {
	BSY = 0x80,
	RDY = 0x40,
	WF = 0x20,
	SC = 0x10,
	DRQ = 8,
	CORR = 4,
	ERR = 1
};

struct disk_call {
	unsigned int unit, cylinder, head, sector, count;
	u8 *buffer;
};

static u16 card_in(struct pc *pc, unsigned int port, unsigned int width)
{
	pc->now_ns += SIM_ACCESS_NS;
	return sim_read(pc->sim, pc->now_ns, port, width);
}

static void card_out(struct pc *pc, unsigned int port, unsigned int width,
		     u16 value)
{
	pc->now_ns += SIM_ACCESS_NS;
	sim_write(pc->sim, pc->now_ns, port, width, value);
}

static u8 await(struct pc *pc, u8 any)
{
	u64 end_ns = pc->now_ns + TIMEOUT_NS;
	u8 status;

	pc_pass_until(pc, pc->now_ns + 20000);
	while (status = card_in(pc, 7, 1),
	       ((status & BSY) || (any && (status & RDY) && !(status & any))) &&
		       pc->now_ns < end_ns) {
		u64 next_ns = sim_next_event(pc->sim);

		pc_pass_until(pc, next_ns < pc->now_ns + 1000000 ?
					  next_ns :
					  pc->now_ns + 1000000);
	}
	return status;
}

static u8 status_of(struct pc *pc, u8 status)
{
	static const u8 codes[8] = { 0x02, 0x40, 0x20, 0, 0x04, 0, 0x10, 0x0b };
	static const u8 order[] = { 2, 7, 6, 0, 4, 1 };
	size_t i;
	u8 error;

	if ((status & BSY) || !(status & RDY))
		return TIME_OUT;
	if (status & WF)
		return 0xcc;
	error = status & ERR ? card_in(pc, 1, 1) : 0;
	for (i = 0; i < sizeof(order); i++)
		if (error & BIT(order[i]))
			return codes[order[i]];
	return 0;
}

static u8 select_drive(struct pc *pc, const struct disk_call *call)
{
	card_out(pc, 6, 1, 0xa0 | call->unit << 4 | call->head);
	return status_of(pc, await(pc, SC) & ~ERR);
}

static u8 *entry_of(struct pc *pc, unsigned int unit)
{
	return pc->resolve(pc, get_le16(pc->memory + 0x41 * 4 + 2),
			   get_le16(pc->memory + 0x41 * 4)) +
	       (size_t)16 * (FIRST_TYPE + unit);
}

static u8 issue(struct pc *pc, const struct disk_call *call, u8 opcode)
{
	u16 precomp = get_le16(entry_of(pc, call->unit) + 5);
	u8 failure = select_drive(pc, call);

	if (failure)
		return failure;
	card_out(pc, 1, 1, precomp / 4 < 0xff ? precomp / 4 : 0xff);
	card_out(pc, 2, 1, call->count);
	card_out(pc, 3, 1, call->sector);
	card_out(pc, 4, 1, call->cylinder & 0xff);
	card_out(pc, 5, 1, call->cylinder >> 8);
	card_out(pc, 7, 1, opcode);
	return 0;
}

static u8 run(struct pc *pc, const struct disk_call *call, u8 opcode)
{
	u8 failure = issue(pc, call, opcode);

	return failure ? failure : status_of(pc, await(pc, SC));
}

static void take_sector(struct pc *pc, u8 *to, bool is_long)
{
	unsigned int i;

	for (i = 0; i < 512; i += 2)
		put_le16(to + i, card_in(pc, 0, 2));
	for (i = 0; is_long && i < 4; i++) {
		await(pc, 0);
		to[512 + i] = card_in(pc, 0, 1) ^
			      (pc->long_reads == PC_LONG_FOREIGN ? 0x5a : 0);
	}
}

/* After a correction the rest is not transferred, and after an error nothing. */
static u8 read_sectors(struct pc *pc, const struct disk_call *call, u8 opcode)
{
	u8 result = issue(pc, call, opcode), failure = result, sector[516];
	bool is_long = opcode & 2;
	size_t i;

	pc->nr_retrying_reads += !(opcode & 1);
	for (i = 0; i < call->count && !failure; i++) {
		u8 status = await(pc, DRQ | ERR);

		pc->now_ns += DMA_NS;
		if ((status & (BSY | DRQ)) == DRQ)
			take_sector(pc, sector, is_long);
		if (status & ERR)
			await(pc, 0);
		failure = status_of(pc, status);
		if (!failure && !result)
			memcpy(call->buffer + 512 * i, sector,
			       is_long ? 516 : 512);
		if (!result)
			result = failure ?: (status & CORR) ? CORRECTED : 0;
	}
	return result;
}

static u8 write_sectors(struct pc *pc, const struct disk_call *call, u8 opcode)
{
	u8 failure = issue(pc, call, opcode);
	size_t at;

	for (at = 0; at < (size_t)512 * call->count && !failure; at += 2) {
		if (at % 512 == 0) {
			await(pc, DRQ);
			pc->now_ns += DMA_NS;
		}
		card_out(pc, 0, 2, get_le16(call->buffer + at));
		if (at % 512 == 510)
			failure = status_of(pc, await(pc, 0));
	}
	return failure;
}

static u8 reset(struct pc *pc)
{
	unsigned int unit;

	card_out(pc, SIM_PORT_3F6, 1, 0x06);
	pc->now_ns += 20000;
	card_out(pc, SIM_PORT_3F6, 1, 0x02);
	await(pc, 0);
	for (unit = 0; unit < 2 && sim_disk(pc->sim, unit); unit++) {
		struct wdsim_geometry size =
			wdsim_geometry(sim_disk(pc->sim, unit));
		struct disk_call call = { .unit = unit,
					  .head = size.heads - 1,
					  .count = size.sectors };

		run(pc, &call, 0x91);
		call.head = 0;
		run(pc, &call, 0x10);
	}
	return 0;
}

static u8 transfer(struct pc *pc, struct disk_call *call, u8 function, u16 es,
		   u16 bx)
{
	const u8 *entry = entry_of(pc, call->unit);
	u8 once = (entry[8] & NO_RETRIES) == NO_RETRIES;

	if ((u16)(es * 16 + bx) + call->count * (function == 0x0a ? 516 : 512) >
	    0x10000) {
		pc_violation(pc, "a transfer crosses a 64 KB boundary");
		return DMA_BOUNDARY;
	}
	if ((entry[8] & ~NO_RETRIES) != 5)
		pc_violation(pc, "the drive's step rate was changed");
	if (call->cylinder >= get_le16(entry) || call->head >= entry[2]) {
		pc_violation(pc, "a transfer lies outside the BIOS's geometry");
		return NOT_FOUND;
	}
	call->buffer = pc->resolve(pc, es, bx);
	if (function == 0x03)
		return write_sectors(pc, call, 0x30 | once);
	if (function == 0x02)
		return read_sectors(pc, call, 0x20 | once);
	return pc->long_reads == PC_LONG_NONE ? BAD_COMMAND :
						read_sectors(pc, call, 0x23);
}

static u8 parameters(struct pc *pc, unsigned int unit,
		     struct bios_registers *registers)
{
	struct wdsim_geometry size = wdsim_geometry(sim_disk(pc->sim, unit));
	unsigned int last = size.cylinders - 2;

	registers->cx = last << 8 | (last >> 2 & 0xc0) | size.sectors;
	registers->dx = (size.heads - 1) << 8 | (sim_disk(pc->sim, 1) ? 2 : 1);
	return 0;
}

static u8 hard_disk(struct pc *pc, struct disk_call *call,
		    struct bios_registers *registers, u16 es)
{
	u8 function = registers->ax >> 8;

	if (!pc->xt || call->unit > 1 || !sim_disk(pc->sim, call->unit))
		return BAD_COMMAND;
	pc_pass_until(pc, pc->now_ns + CALL_NS);
	switch (function) {
	case 0x02:
	case 0x03:
	case 0x0a:
		return transfer(pc, call, function, es, registers->bx);
	case 0x08:
		return parameters(pc, call->unit, registers);
	case 0x0c:
		return run(pc, call, 0x70);
	case 0x0d:
		return reset(pc);
	case 0x10:
		return select_drive(pc, call);
	case 0x11:
		return run(pc, call, 0x10);
	case 0x14:
		return 0;
	default:
		return BAD_COMMAND;
	}
}

/* The diskette's table must allow the sector, and the first PC's allows 8. */
static u8 floppy(struct pc *pc, const struct disk_call *call,
		 const struct bios_registers *registers, u16 es)
{
	unsigned int sectors = pc->floppy_size > 800 << 10 ?
				       pc->floppy_size / (160 << 9) :
				       9;
	size_t at = (size_t)512 * ((call->cylinder * 2 + call->head) * sectors +
				   call->sector - 1);
	const u8 *table = pc->resolve(pc, get_le16(pc->memory + 0x1e * 4 + 2),
				      get_le16(pc->memory + 0x1e * 4));

	if (registers->ax != 0x0201)
		return registers->ax >> 8 ? BAD_COMMAND : 0;
	if (call->head > 1 || !call->sector || call->sector > sectors ||
	    call->sector > table[4] || at >= pc->floppy_size)
		return NOT_FOUND;
	if ((u16)(es * 16 + registers->bx) > 0x10000 - 512)
		return DMA_BOUNDARY;
	memcpy(pc->resolve(pc, es, registers->bx), pc->floppy + at, 512);
	return 0;
}

void pc_bios_disk(struct pc *pc, struct bios_registers *registers, u16 es)
{
	struct disk_call call = {
		.unit = registers->dx & 0x7f,
		.cylinder = registers->cx >> 8 | (registers->cx & 0xc0) << 2,
		.head = registers->dx >> 8,
		.sector = registers->cx & 0x3f,
		.count = registers->ax & 0xff,
	};
	u8 status = registers->dx & 0x80 ? hard_disk(pc, &call, registers, es) :
					   floppy(pc, &call, registers, es);

	registers->ax = status << 8;
	registers->carry = status != 0;
}

void pc_bios_putchar(struct pc *pc, u8 character)
{
	if (pc->screen_length + 1 == sizeof(pc->screen)) {
		pc->screen_length /= 2;
		memmove(pc->screen, pc->screen + pc->screen_length + 1,
			pc->screen_length);
	}
	pc->screen[pc->screen_length++] = (char)character;
	pc->screen[pc->screen_length] = 0;
	pc_pass_until(pc, pc->now_ns + pc->character_ns);
}

u8 pc_bios_key(struct pc *pc, bool take)
{
	pc_pass_until(pc, pc->now_ns + KEYBOARD_NS);
	if (!pc->keys || !*pc->keys)
		return 0;
	return take ? *pc->keys++ : *pc->keys;
}

static void set_vector(struct pc *pc, size_t number, u16 offset)
{
	put_le16(pc->memory + 4 * number, offset);
	put_le16(pc->memory + 4 * number + 2, PC_ROM >> 4);
}

void pc_bios_start(struct pc *pc)
{
	size_t unit;

	memset(pc->memory, 0, 0x500);
	put_le16(pc->memory + 0x400, PC_UART);
	put_le16(pc->memory + 0x402, PC_UART - 0x100);
	put_le16(pc->memory + 0x413, PC_RAM_BYTES >> 10);
	set_vector(pc, 0x1e, DISKETTE);
	pc->memory[PC_ROM + DISKETTE + 4] = 8;
	set_vector(pc, 0x41, TABLE);
	if (!pc->xt)
		return;
	for (unit = 0; unit < 2 && sim_disk(pc->sim, unit); unit++) {
		struct wdsim_geometry size =
			wdsim_geometry(sim_disk(pc->sim, unit));
		u8 *entry = entry_of(pc, unit);

		put_le16(entry, size.cylinders);
		entry[2] = size.heads;
		put_le16(entry + 5, 0xffff);
		entry[8] = 5;
	}
	reset(pc);
}
