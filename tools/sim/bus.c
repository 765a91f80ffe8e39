// SPDX-License-Identifier: GPL-2.0-only
/* The ports, and the rules that the manuals set for using them. */
#include "sim/card.h"

enum port {
	PORT_DATA,
	PORT_ERROR_PRECOMP,
	PORT_COUNT,
	PORT_SECTOR,
	PORT_CYLINDER_LOW,
	PORT_CYLINDER_HIGH,
	PORT_SDH,
	PORT_STATUS_COMMAND,
};

#define FLOATING_BUS	  0xffff
#define MIN_RESET_NS	  (5 * US)
#define CHECK_BYTE_GAP_NS (2 * US)

/* SC stays correct, so that a busy card never looks like a floating bus. */
#define WRONG_WHILE_BUSY (ST_RDY | ST_WF | ST_DRQ | ST_CRD | ST_ERR)

static bool buffer_is_open(const struct sim *sim)
{
	return sim->phase == TO_HOST || sim->phase == FROM_HOST;
}

/* In non-latched mode only a command or a read of 3F6 selects the drive. */
static bool drive_is_selected(const struct sim *sim, unsigned int port)
{
	return port == SIM_PORT_3F6 || sim->phase != IDLE ||
	       card_is(sim, SW_DRIVE_SELECT, "latched");
}

static uint8_t status(struct sim *sim, unsigned int port)
{
	uint8_t bits = sim->flags;

	if (sim->phase == FROM_HOST && sim->command.operation == OP_FORMAT &&
	    card_is(sim, SW_FORMAT_BUSY, "yes"))
		return ST_BSY | ST_DRQ;
	if (drive_is_selected(sim, port))
		bits |= sim_drive_lines(sim);
	/* Period software takes a low SC within a transfer for an error. */
	if (bits & ST_RDY &&
	    (buffer_is_open(sim) ||
	     (sim->phase == BUSY && sim->now < sim->sc_shows_until)))
		bits |= ST_SC;
	if (sim->phase == BUSY && sim->now >= sim->busy_shows_at) {
		bits |= ST_BSY;
		if (card_is(sim, SW_BUSY_STATUS, "wrong"))
			bits ^= WRONG_WHILE_BUSY;
	}
	if (buffer_is_open(sim) && sim->now >= sim->check_byte_at)
		bits |= ST_DRQ;
	return bits;
}

/* Whether the host may move @width bytes in @direction now. */
static bool may_transfer(struct sim *sim, enum phase direction,
			 unsigned int width)
{
	const char *verb = direction == TO_HOST ? "read" : "written";
	bool check_byte = sim->position >= WDSIM_SECTOR_BYTES;

	if (!buffer_is_open(sim))
		sim_violation(sim, "data port %s without DRQ", verb);
	else if (sim->phase != direction)
		sim_violation(sim,
			      "data port %s against the command's direction",
			      verb);
	else if (!check_byte && width != 2)
		sim_violation(sim, "data %s as a byte, not a word", verb);
	else if (check_byte && width != 1)
		sim_violation(sim, "check bytes %s as a word", verb);
	else if (check_byte && sim->now < sim->check_byte_at)
		sim_violation(sim,
			      "check byte %s within 2 us of the last transfer",
			      verb);
	else
		return true;
	return false;
}

static void transferred(struct sim *sim, unsigned int width)
{
	sim->position += width;
	if (sim->position < sim->length) {
		if (sim->position >= WDSIM_SECTOR_BYTES && !sim->type->buffered)
			sim->check_byte_at = sim->now + CHECK_BYTE_GAP_NS;
	} else if (sim->phase == TO_HOST) {
		sim_buffer_emptied(sim);
	} else if (sim->command.operation == OP_FORMAT) {
		sim_start_format(sim);
	} else {
		sim_buffer_filled(sim);
	}
}

static uint16_t read_data(struct sim *sim, unsigned int width)
{
	uint16_t value;

	if (!may_transfer(sim, TO_HOST, width))
		return width == 2 ? FLOATING_BUS : (uint8_t)FLOATING_BUS;
	value = sim->buffer[sim->position];
	if (width == 2)
		value |= sim->buffer[sim->position + 1] << 8;
	transferred(sim, width);
	return value;
}

static void write_data(struct sim *sim, unsigned int width, uint16_t value)
{
	if (!may_transfer(sim, FROM_HOST, width))
		return;
	sim->buffer[sim->position] = (uint8_t)value;
	if (width == 2)
		sim->buffer[sim->position + 1] = value >> 8;
	transferred(sim, width);
}

static uint8_t *task_register(struct sim *sim, unsigned int port)
{
	switch (port) {
	case PORT_ERROR_PRECOMP:
		return &sim->registers.precomp;
	case PORT_COUNT:
		return &sim->registers.count;
	case PORT_SECTOR:
		return &sim->registers.sector;
	case PORT_CYLINDER_LOW:
		return &sim->registers.cylinder_low;
	case PORT_CYLINDER_HIGH:
		return &sim->registers.cylinder_high;
	default:
		return &sim->registers.sdh;
	}
}

static uint8_t read_register(struct sim *sim, unsigned int port)
{
	if ((sim->phase == BUSY && !card_is(sim, SW_BUSY_READS, "real")) ||
	    (buffer_is_open(sim) && card_is(sim, SW_BUSY_READS, "status-drq")))
		return status(sim, port);
	if (port == PORT_ERROR_PRECOMP)
		return sim->registers.error;
	if (port == PORT_CYLINDER_HIGH &&
	    card_is(sim, SW_HIGH_READBACK, "zero"))
		return sim->registers.cylinder_high &
		       (sim->type->cylinders - 1) >> 8;
	return *task_register(sim, port);
}

/* The one case in which a command may be cut short by the next. */
static bool abandons_failed_read(const struct sim *sim)
{
	return sim->phase == TO_HOST && sim->flags & ST_ERR &&
	       card_is(sim, SW_UNDRAINED, "accepted");
}

static void write_register(struct sim *sim, unsigned int port, uint8_t value)
{
	bool is_command = port == PORT_STATUS_COMMAND;
	struct drive *drive;

	if (sim->phase != IDLE && !abandons_failed_read(sim)) {
		sim_violation(sim, "%02X written to port 1F%u while %s was set",
			      value, port, sim->phase == BUSY ? "BSY" : "DRQ");
		if (is_command || card_is(sim, SW_BUSY_WRITES, "ignored"))
			return;
	}
	if (!is_command)
		*task_register(sim, port) = value;

	drive = selected_drive(sim);
	if (port >= PORT_SDH && drive->write_fault &&
	    sim_is(drive->disk, SW_WRITE_FAULT, "passing"))
		drive->write_fault = false;
	if (is_command)
		sim_command(sim, value);
}

static void write_control(struct sim *sim, uint8_t value)
{
	uint8_t changed = sim->control ^ value;

	sim->control = value;
	if (changed & value & FD_RST) {
		sim->reset_at = sim->now;
		sim_reset_begins(sim);
	} else if (changed & FD_RST) {
		if (sim->now - sim->reset_at < MIN_RESET_NS)
			sim_violation(sim, "RST held for less than 5 us");
		sim_reset_ends(sim);
	}
	sim_set_irq(sim, sim->irq_pending);
}

/* Nearly every access is a word of data with nothing else going on. */
static bool is_plain_word(const struct sim *sim, uint64_t now_ns,
			  unsigned int port, unsigned int width)
{
	return port == PORT_DATA && width == 2 && now_ns < sim->next_event &&
	       sim->position < WDSIM_SECTOR_BYTES - 2;
}

uint16_t sim_read(struct sim *sim, uint64_t now_ns, unsigned int port,
		  unsigned int width)
{
	if (sim->phase == TO_HOST && is_plain_word(sim, now_ns, port, width)) {
		const uint8_t *word = &sim->buffer[sim->position];

		sim->position += 2;
		return word[0] | word[1] << 8;
	}

	sim_advance(sim, now_ns);
	if (port == PORT_DATA)
		return read_data(sim, width);
	if (port > SIM_PORT_3F6)
		return (uint8_t)FLOATING_BUS;
	if (width != 1)
		sim_violation(sim, "a byte register read as a word");
	if (port < PORT_STATUS_COMMAND)
		return read_register(sim, port);
	if (port == PORT_STATUS_COMMAND)
		sim_set_irq(sim, false);
	return status(sim, port);
}

void sim_write(struct sim *sim, uint64_t now_ns, unsigned int port,
	       unsigned int width, uint16_t value)
{
	if (sim->phase == FROM_HOST &&
	    is_plain_word(sim, now_ns, port, width)) {
		uint8_t *word = &sim->buffer[sim->position];

		sim->position += 2;
		word[0] = (uint8_t)value;
		word[1] = value >> 8;
		return;
	}

	sim_advance(sim, now_ns);
	if (port == PORT_DATA)
		write_data(sim, width, value);
	else if (width != 1)
		sim_violation(sim, "a byte register written as a word");
	else if (port == SIM_PORT_3F6)
		write_control(sim, (uint8_t)value);
	else if (port < SIM_PORT_3F6)
		write_register(sim, port, (uint8_t)value);
}
