// SPDX-License-Identifier: GPL-2.0-only
/* How commands and resets begin and end, as the host sees it. */
#include "sim/card.h"

#define OPCODE_T	   0x01
#define OPCODE_L	   0x02
#define OPCODE_RATE	   0x0f
#define DIAGNOSTICS_PASSED 0x01
#define MIN_DIAGNOSE_MS	   1
#define SPURIOUS_WITHIN_NS (2 * MS)

static const struct {
	uint8_t mask, bits;
} opcodes[] = {
	[OP_RESTORE] = { 0xf0, 0x10 },	[OP_SEEK] = { 0xf0, 0x70 },
	[OP_READ] = { 0xfc, 0x20 },	[OP_WRITE] = { 0xfc, 0x30 },
	[OP_VERIFY] = { 0xfe, 0x40 },	[OP_FORMAT] = { 0xff, 0x50 },
	[OP_DIAGNOSE] = { 0xff, 0x90 }, [OP_SET_PARAMETERS] = { 0xff, 0x91 },
};

static enum operation decode(uint8_t opcode)
{
	for (size_t op = OP_RESTORE; op < ARRAY_LENGTH(opcodes); op++)
		if ((opcode & opcodes[op].mask) == opcodes[op].bits)
			return op;
	return OP_UNKNOWN;
}

static bool moves_sectors(enum operation operation)
{
	return operation == OP_READ || operation == OP_WRITE ||
	       operation == OP_VERIFY;
}

void sim_go_busy(struct sim *sim)
{
	sim->phase = BUSY;
	sim->busy_shows_at = sim->now + card_number(sim, SW_BUSY_DELAY_NS);
}

void sim_open_buffer(struct sim *sim, enum phase direction)
{
	sim->phase = direction;
	sim->position = 0;
	sim->length = WDSIM_SECTOR_BYTES;
	sim->check_byte_at = 0;
	if (sim->command.is_long)
		sim->length += card_is(sim, SW_LONG_BYTES, "4") ?
				       4 :
				       check_bytes(sim->type->coding);
}

void sim_show_error(struct sim *sim, uint8_t error)
{
	sim->flags |= ST_ERR;
	sim->registers.error = error;
	if (error != ER_AC || !card_is(sim, SW_ABORT_STATUS, "frozen"))
		return;
	/* Lines that were frozen while healthy do not hide a later fault. */
	if ((sim->frozen_lines & (ST_RDY | ST_WF)) == ST_RDY)
		sim->lines_are_frozen = false;
	sim->frozen_lines = sim_drive_lines(sim) & ~ST_IDX;
	sim->lines_are_frozen = true;
}

void sim_finish(struct sim *sim, uint8_t error)
{
	sim->phase = IDLE;
	if (error)
		sim_show_error(sim, error);
	if (sim->command.operation != OP_UNKNOWN ||
	    card_is(sim, SW_UNKNOWN_IRQ, "yes"))
		sim_interrupt(sim);
}

void sim_finish_at(struct sim *sim, uint64_t at, uint8_t error)
{
	uint64_t soonest = sim->now +
			   (rotates(sim) ? REACTION_NS : EMULATED_NS);

	sim->final_error = error;
	sim_host_timer(sim, later(at, soonest), HOST_FINISH);
}

static void set_step_rate(struct sim *sim, unsigned int code)
{
	uint64_t ns = code ? 500 * US * code : 35 * US;

	if (sim->kind != WD1002 && code >= 14)
		ns = code == 14 ? 3200 : 16 * US;
	sim->command.drive->step_ns = ns;
	if (card_is(sim, SW_STEP_RATE, "card"))
		sim->drives[0].step_ns = sim->drives[1].step_ns = ns;
	sim->has_step_rate = true;
}

/* What DIAGNOSE leaves behind; a reset runs it too. */
static void self_test(struct sim *sim)
{
	const struct fault *fault = sim_first_fault(sim->config,
						    FAULT_DIAGNOSE);
	uint64_t step_us = sim->kind == WD1002 ? 7500 : 6500;

	if (sim->kind == WD1003)
		step_us = card_number(sim, SW_DEFAULT_STEP_US);
	sim->drives[0].step_ns = sim->drives[1].step_ns = step_us * US;
	sim->has_step_rate = false;
	sim->registers = (struct task_file){
		.precomp = 128 / 4,
		.error = fault ? fault->start : DIAGNOSTICS_PASSED,
		.count = 1,
		.sector = 1,
	};
	sim->flags = 0;
	sim->phase = IDLE;
}

/* No manual gives these. With one head, a missing SET PARAMETERS shows up. */
static void forget_parameters(struct sim *sim)
{
	for (int unit = 0; unit < 2; unit++) {
		sim->drives[unit].has_parameters = false;
		sim->drives[unit].heads = 1;
		sim->drives[unit].sectors = sim->type->coding == RLL ? 26 : 17;
	}
}

void sim_stop(struct sim *sim)
{
	sim_stop_disk(sim);
	sim_cut_seek(sim, &sim->drives[0]);
	sim_cut_seek(sim, &sim->drives[1]);
	sim->stream.cached = NULL;
	sim->host_at = SIM_NEVER;
	sim->spurious_at = SIM_NEVER;
	sim_reschedule(sim);
}

void sim_power_up(struct sim *sim)
{
	sim->command.drive = &sim->drives[0];
	sim->job.write_gate_at = SIM_NEVER;
	sim->control = sim->type->buffered ? FD_MASK : 0;
	sim_stop(sim);
	forget_parameters(sim);
	self_test(sim);
}

void sim_reset_begins(struct sim *sim)
{
	sim_stop(sim);
	sim_set_irq(sim, false);
	sim->phase = BUSY;
	sim->busy_shows_at = 0;
	sim->lines_are_frozen = false;
	if (card_is(sim, SW_RESET_PARAMETERS, "lost"))
		forget_parameters(sim);
	for (int unit = 0; unit < 2; unit++) {
		sim->drives[unit].write_fault = false;
		if (sim->drives[unit].disk)
			sim->drives[unit].disk->header->counters.resets++;
	}
}

void sim_reset_ends(struct sim *sim)
{
	if (!sim->hung)
		sim_host_timer(sim,
			       sim->now + REACTION_NS +
				       card_number(sim, SW_RESET_MS) * MS,
			       HOST_RESET_OVER);
}

void sim_host_event(struct sim *sim)
{
	switch (sim->host_event) {
	case HOST_FINISH:
		sim_finish(sim, sim->final_error);
		break;
	case HOST_FIRST_DRQ:
		sim_open_buffer(sim, FROM_HOST);
		break;
	case HOST_SERVE:
		sim_serve_host(sim);
		break;
	case HOST_DIAGNOSED:
		self_test(sim);
		sim_interrupt(sim);
		break;
	case HOST_RESET_OVER:
		self_test(sim);
		if (card_is(sim, SW_RESET_CONTROL, "cleared"))
			sim->control = 0;
		if (card_is(sim, SW_RESET_IRQ, "yes"))
			sim_interrupt(sim);
		break;
	}
}

static uint8_t refusal(const struct sim *sim, unsigned int cylinder)
{
	const struct command *command = &sim->command;
	const struct drive *drive = command->drive;

	if (cylinder >= sim->type->cylinders &&
	    card_is(sim, SW_HIGH_CYLINDER, "refused"))
		return ER_AC;
	if (command->operation == OP_FORMAT &&
	    command->start.sector > command->count &&
	    card_is(sim, SW_FORMAT_SECTOR, "checked"))
		return ER_ID;
	if (moves_sectors(command->operation) && !command->start.sector &&
	    card_is(sim, SW_SECTOR_ZERO, "aborted"))
		return ER_AC;
	if (!moves_sectors(command->operation) || !drive->has_parameters ||
	    (command->start.head < drive->heads &&
	     command->start.sector <= drive->sectors) ||
	    card_is(sim, SW_BEYOND_PARAMETERS, "searched"))
		return 0;
	return card_is(sim, SW_BEYOND_PARAMETERS, "aborted") ? ER_AC : ER_ID;
}

static void latch(struct sim *sim, uint8_t opcode)
{
	const struct task_file *given = &sim->registers;
	unsigned int cylinder = given->cylinder_high << 8 | given->cylinder_low;
	enum operation operation = decode(opcode);

	sim->command = (struct command){
		.operation = operation,
		.drive = selected_drive(sim),
		.given = *given,
		.start = { cylinder % sim->type->cylinders,
			   given->sdh & SDH_HEAD, given->sector },
		.count = given->count ?: 256,
		.is_long = moves_sectors(operation) && opcode & OPCODE_L,
		.retries = !(opcode & OPCODE_T),
	};
	sim->command.refusal = refusal(sim, cylinder);
}

/* The older chips keep the position of one drive only. */
static void note_drive(struct sim *sim)
{
	if (sim->last_moved && sim->last_moved != sim->command.drive) {
		sim->changed_drive = true;
		sim->must_scan = card_is(sim, SW_DRIVE_CHANGE, "scanned");
	}
	sim->last_moved = sim->command.drive;
	if (sim->command.operation == OP_RESTORE)
		sim->changed_drive = sim->must_scan = false;
}

static void check_rules(struct sim *sim, uint8_t opcode)
{
	const struct command *command = &sim->command;
	enum operation operation = command->operation;

	if (operation == OP_UNKNOWN || operation == OP_DIAGNOSE)
		return;
	if ((command->given.sdh & SDH_MODE) != SDH_ECC_512)
		sim_violation(
			sim,
			"command %02X with SDH %02X, whose top bits must be 101",
			opcode, command->given.sdh);
	if (moves_sectors(operation) && command->count > 1 &&
	    !command->drive->has_parameters)
		sim_violation(
			sim,
			"command %02X for %u sectors before SET PARAMETERS",
			opcode, command->count);
	/* The WD1006V manual drops this rule. */
	if (operation == OP_SET_PARAMETERS || !command->drive->disk ||
	    sim->type->buffered)
		return;
	note_drive(sim);
	if (operation == OP_FORMAT && sim->changed_drive)
		sim_violation(
			sim, "FORMAT after a change of drive, with no RESTORE");
}

/* An emulator that has ended is a card that never answers again. */
static void check_for_fatal(struct sim *sim, uint8_t opcode)
{
	const char *cause;

	if (!sim->command.drive->disk && card_is(sim, SW_ABSENT_DRIVE, "fatal"))
		cause = "for an absent drive";
	else if (sim->command.is_long && !rotates(sim))
		cause = "with the LONG bit";
	else
		return;
	sim_violation(sim, "command %02X %s ends the emulator", opcode, cause);
	sim->hung = true;
}

/* A timed outage needs no command: see sim_ready_until(). */
static bool starts_outage(struct sim *sim, enum fault_kind kind)
{
	struct drive *drive = sim->command.drive;
	const struct fault *fault = drive->disk ?
					    sim_fault_fires(drive->disk, kind) :
					    NULL;

	if (!fault || fault->trigger == AFTER_TIME)
		return false;
	drive->not_ready_until = sim->now + fault->duration_ns;
	return true;
}

/* These faults may fire at each command. True if the card locks up. */
static bool inject_faults(struct sim *sim)
{
	struct drive *drive = sim->command.drive;
	struct wdsim *file = file_of(sim, drive);

	starts_outage(sim, FAULT_NOT_READY);
	if (starts_outage(sim, FAULT_POWER_CYCLE))
		sim_power_cycle(drive);
	if (sim_fault_fires(file, FAULT_SPURIOUS_IRQ))
		sim->spurious_at = sim->now +
				   sim_random(file) % SPURIOUS_WITHIN_NS;
	if (sim_fault_fires(file, FAULT_HANG))
		sim->hung = true;
	return sim_fault_fires(file, FAULT_STUCK_BUSY) || sim->hung;
}

void sim_start_seek(struct sim *sim)
{
	struct command *command = &sim->command;
	uint64_t end;

	if (command->refusal || !sim_drive_usable(sim)) {
		sim_finish_at(sim, sim->now, ER_AC);
		return;
	}
	if (sim->must_scan) {
		sim_scan_before_seek(sim);
		return;
	}
	end = sim_seek(sim, command->start.cylinder);
	if (card_is(sim, SW_SEEK_IRQ, "settled"))
		end = later(end, command->drive->settled_at);
	if (sim_ready_until(sim, command->drive) <= end)
		sim_finish_at(sim, sim_ready_until(sim, command->drive), ER_AC);
	else
		sim_finish_at(sim, end, 0);
}

static void request_first_sector(struct sim *sim)
{
	uint64_t delay = card_number(sim, SW_DRQ_DELAY_US) * US;

	if (delay && sim->kind != WD1002)
		sim_host_timer(sim, sim->now + delay, HOST_FIRST_DRQ);
	else
		sim_open_buffer(sim, FROM_HOST);
}

static void set_parameters(struct sim *sim)
{
	struct command *command = &sim->command;

	command->drive->heads = command->start.head + 1;
	command->drive->sectors = command->count;
	command->drive->has_parameters = true;
	sim_finish_at(sim, sim->now, 0);
}

static void start_diagnose(struct sim *sim)
{
	uint64_t ms = later(card_number(sim, SW_DIAGNOSE_MS), MIN_DIAGNOSE_MS);

	sim_host_timer(sim, sim->now + ms * MS, HOST_DIAGNOSED);
}

static void abort_unknown(struct sim *sim)
{
	uint64_t end = sim->now;

	if (card_is(sim, SW_UNKNOWN_SEEK, "yes") && sim_drive_usable(sim))
		end = sim_seek(sim, sim->command.start.cylinder);
	sim_finish_at(sim, end, ER_AC);
}

static void dispatch(struct sim *sim, uint8_t opcode)
{
	switch (sim->command.operation) {
	case OP_RESTORE:
		set_step_rate(sim, opcode & OPCODE_RATE);
		sim_start_restore(sim);
		break;
	case OP_SEEK:
		set_step_rate(sim, opcode & OPCODE_RATE);
		sim_start_seek(sim);
		break;
	case OP_READ:
	case OP_VERIFY:
		sim_start_reading(sim);
		break;
	case OP_WRITE:
		sim_start_writing(sim);
		request_first_sector(sim);
		break;
	case OP_FORMAT:
		request_first_sector(sim);
		break;
	case OP_DIAGNOSE:
		start_diagnose(sim);
		break;
	case OP_SET_PARAMETERS:
		set_parameters(sim);
		break;
	case OP_UNKNOWN:
		abort_unknown(sim);
		break;
	}
}

/* All but reads stop a read-ahead; SEEK and RESTORE may keep the cache. */
static void end_read_ahead(struct sim *sim)
{
	enum operation operation = sim->command.operation;

	if (operation == OP_READ || operation == OP_VERIFY)
		return;
	sim_stop_disk(sim);
	if ((operation != OP_SEEK && operation != OP_RESTORE) ||
	    card_is(sim, SW_CACHE_FLUSH, "any"))
		sim->stream.cached = NULL;
}

/* The processor that owns ERR may sleep until the host has filled the buffer. */
static bool keeps_last_error(const struct sim *sim)
{
	enum operation operation = sim->command.operation;

	return (operation == OP_WRITE || operation == OP_FORMAT) &&
	       card_is(sim, SW_STALE_ERROR, "yes");
}

void sim_clear_error(struct sim *sim)
{
	sim->flags = 0;
	sim->registers.error = 0;
}

void sim_command(struct sim *sim, uint8_t opcode)
{
	sim_set_irq(sim, false);
	latch(sim, opcode);
	check_rules(sim, opcode);
	check_for_fatal(sim, opcode);
	counters_of(sim)->commands++;
	if (!keeps_last_error(sim))
		sim_clear_error(sim);
	sim->host_at = SIM_NEVER;
	sim->sc_shows_until = 0;
	sim_go_busy(sim);
	end_read_ahead(sim);
	if (inject_faults(sim))
		sim_stop_disk(sim);
	else
		dispatch(sim, opcode);
	sim_reschedule(sim);
}
