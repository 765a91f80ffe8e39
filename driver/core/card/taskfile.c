// SPDX-License-Identifier: GPL-2.0-only
/* The core's commands on the AT task file. */
#include "status.h"

/* So long a card gets to overcome an old ERR, or BSY, and ask for data. */
#define WD_FIRST_DRQ_US 20000

#define WD_PRECOMP_NEVER 0xff
#define WD_FORMAT_MARK	 0x80

/*
 * Some cards take gap 3 from the sector register, less 3. A gap of 22 fits 17
 * MFM or 26 RLL sectors, even on a drive that turns 1% fast. PCem takes the
 * register for a sector number, so it never exceeds the count.
 */
#define WD_FORMAT_GAP 19

static const u8 wd_opcodes[] = {
	[WD_CMD_READ] = WD_OPC_READ | WD_OPC_ONCE,
	[WD_CMD_READ_RETRYING] = WD_OPC_READ,
	[WD_CMD_READ_LONG] = WD_OPC_READ | WD_OPC_LONG | WD_OPC_ONCE,
	[WD_CMD_WRITE] = WD_OPC_WRITE | WD_OPC_ONCE,
	[WD_CMD_WRITE_RETRYING] = WD_OPC_WRITE,
};

static void wd_issue(struct wd_drive *drive, u8 opcode, unsigned int cylinder,
		     u8 sector, u8 count)
{
	unsigned int precomp = drive->geometry.precomp / 4;
	struct wd_taskfile *tf = wd_tf(drive);

	wd_out(tf, WD_REG_PRECOMP,
	       precomp < WD_PRECOMP_NEVER ? precomp : WD_PRECOMP_NEVER);
	wd_out(tf, WD_REG_COUNT, count);
	wd_out(tf, WD_REG_SECTOR, sector);
	wd_out(tf, WD_REG_CYLINDER_LOW, cylinder & 0xff);
	wd_out(tf, WD_REG_CYLINDER_HIGH, cylinder >> 8);
	wd_out(tf, WD_REG_COMMAND, opcode);
	tf->opcode = opcode;
	tf->sectors_left = count;
	wd_mark_busy(tf);
}

static void wd_tf_issue(struct wd_drive *drive,
			const struct wd_command *command)
{
	wd_issue(drive, wd_opcodes[command->code], command->cylinder,
		 wd_sector_id(&drive->geometry, command->sector),
		 command->count);
}

/* RESTORE or SEEK, until the heads have settled. */
static enum wd_fault wd_step(struct wd_drive *drive, u8 opcode,
			     unsigned int cylinder, struct wd_reply *reply)
{
	enum wd_fault fault = wd_tf_select(drive, 0);
	u32 waited_us = 0;

	reply->busy_us = 0;
	if (fault)
		return fault;
	wd_issue(drive, opcode | wd_step_code(drive), cylinder, 1, 1);
	fault = wd_decode(drive, wd_wait(drive, reply));
	/* The interrupt may come with the last step pulse. */
	if (!fault)
		fault = wd_settle(drive, &waited_us);
	reply->busy_us += waited_us;
	return fault;
}

/*
 * The command selects the last head, and a drive that lacks it may raise WF for
 * that alone. So the drive's lines count only while head 0 is selected.
 */
static enum wd_fault wd_tf_set_geometry(struct wd_drive *drive)
{
	enum wd_fault fault = wd_tf_select(drive, 0);
	struct wd_taskfile *tf = wd_tf(drive);
	struct wd_reply reply;

	if (fault)
		return fault;
	wd_select(drive, drive->geometry.heads - 1);
	wd_issue(drive, WD_OPC_PARAMETERS, 0, 1, drive->geometry.sectors);
	if (wd_wait(drive, &reply) & WD_STATUS_BSY)
		return wd_reset_after_timeout(drive);
	wd_select(drive, 0);
	return wd_decode(drive, wd_new_drive_status(tf));
}

static enum wd_fault wd_tf_restore(struct wd_drive *drive)
{
	struct wd_reply reply;

	return wd_step(drive, WD_OPC_RESTORE, 0, &reply);
}

static enum wd_fault wd_tf_seek(struct wd_drive *drive, unsigned int cylinder,
				struct wd_reply *reply)
{
	return wd_step(drive, WD_OPC_SEEK, cylinder, reply);
}

/*
 * Empty the sector buffer. If a word is lost on the bus, each later sector ends
 * early, and the card may pause for the rest of ours and so hide the loss. False
 * if that has happened. A card that fetches ahead may always drop DRQ early.
 */
static bool wd_empty_buffer(struct wd_taskfile *tf, u8 *data)
{
	tf->host->read_data(tf->card, data, WD_SECTOR_SIZE / 2 - 1);
	if (wd_wants_data(wd_in(tf, WD_REG_STATUS)))
		tf->holds_drq = true;
	else if (tf->holds_drq)
		return false;
	tf->host->read_data(tf->card, data + WD_SECTOR_SIZE - 2, 1);
	return true;
}

/* Whether the sector on offer ends a track, and the READ goes on. */
static bool wd_crosses_track(const struct wd_drive *drive)
{
	unsigned int after = wd_tf(drive)->sectors_left - 1;

	return after >= drive->geometry.sectors &&
	       !(after % drive->geometry.sectors);
}

/* Four bytes, and on some RLL cards three more for as long as DRQ stays. */
static void wd_read_check_bytes(struct wd_taskfile *tf, struct wd_reply *reply)
{
	while (reply->nr_check < WD_MAX_CHECK) {
		bool expected = reply->has_data && reply->nr_check != 4;
		u8 status;

		tf->host->delay_us(tf->card, WD_STALE_US);
		wd_poll(tf, 0, WD_FIRMWARE_TIMEOUT_US, NULL);
		status = wd_poll(tf, WD_STATUS_DRQ,
				 expected ? WD_FIRMWARE_TIMEOUT_US :
					    WD_SPIN_US - 1,
				 NULL);
		if (!wd_wants_data(status))
			break;
		reply->check[reply->nr_check++] = wd_in(tf, WD_REG_DATA);
	}
}

/* @status came with the error; the sector buffer is in card->scratch. */
static enum wd_fault wd_read_failed(struct wd_drive *drive, u8 status, u8 *data,
				    struct wd_reply *reply)
{
	u8 *scratch = drive->card->scratch;
	enum wd_fault fault;

	/* While DRQ was set, the error register may have been unreadable. */
	if (wd_stays_busy(wd_tf(drive), WD_FIRMWARE_TIMEOUT_US))
		return wd_reset_after_timeout(drive);
	fault = wd_decode(drive, status);
	/* Some cards read on past a mark; the caller must tell which do. */
	if (fault != WD_FAULT_BAD_MARK)
		reply->nr_check = 0;
	reply->has_data = fault == WD_FAULT_DATA || reply->nr_check;
	if (reply->has_data && data != scratch)
		memcpy(data, scratch, WD_SECTOR_SIZE);
	return fault;
}

/* A READ's sector has been taken from the buffer. */
static void wd_sector_taken(struct wd_taskfile *tf)
{
	/* Without a TSC, reading the clock would hold up the next command. */
	if (--tf->sectors_left)
		wd_mark_busy(tf);
	else
		tf->host->delay_us(tf->card, WD_STALE_US);
}

static bool wd_status_is(struct wd_taskfile *tf, u8 status)
{
	return (wd_status(tf) & ~WD_STATUS_IDX) == status;
}

/*
 * On a slow CPU a wake-up and a timer tick together take most of a slot. Any
 * status but that of a clean sector is left to wd_tf_read().
 */
void wd_taskfile_interrupt(struct wd_taskfile *tf)
{
	struct wd_relay *relay = &tf->relay;

	if (!relay->drive || wd_crosses_track(relay->drive) ||
	    !wd_status_is(tf, WD_AT_REST | WD_STATUS_DRQ))
		return;
	relay->taken = true;
	relay->out_of_step = !wd_empty_buffer(tf, relay->data);
	if (relay->out_of_step)
		return;
	wd_sector_taken(tf);

	if (tf->sectors_left || !relay->next || !wd_status_is(tf, WD_AT_REST))
		return;
	/* The card moves on to the next head after a track's last sector. */
	wd_select(relay->drive, relay->next->head);
	wd_tf_issue(relay->drive, relay->next);
	relay->issued = true;
}

/* Take the sector that the card offers with @status. */
static enum wd_fault wd_read_offered(struct wd_drive *drive, u8 status,
				     u8 *data, struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	bool is_long = tf->opcode & WD_OPC_LONG;
	bool crosses = wd_crosses_track(drive);
	enum wd_fault fault;

	/* An error may offer the buffer too, with another sector's bytes. */
	if (!wd_empty_buffer(tf,
			     status & WD_STATUS_ERR ? tf->card->scratch : data))
		return wd_reset_after_timeout(drive);
	reply->has_data = !(status & WD_STATUS_ERR);
	if (is_long)
		wd_read_check_bytes(tf, reply);
	/* Any pause shows that the card has had the whole sector taken. */
	reply->unconfirmed = crosses && wd_wants_data(wd_status(tf));
	wd_sector_taken(tf);
	reply->unconfirmed = reply->unconfirmed && wd_wants_data(wd_status(tf));
	if (!reply->has_data)
		return wd_read_failed(drive, status, data, reply);

	if (is_long && reply->nr_check != 4 && reply->nr_check != WD_MAX_CHECK)
		return wd_reset_after_timeout(drive);
	/* DRQ after the last sector means that a word was lost on the bus. */
	fault = tf->sectors_left ? WD_FAULT_NONE : wd_wait_idle(drive);
	if (!fault && !is_long && (status & WD_STATUS_CORR))
		fault = WD_FAULT_CORR;
	return fault;
}

static enum wd_fault wd_tf_read(struct wd_drive *drive, u8 *data,
				struct wd_reply *reply)
{
	u8 status = wd_wait(drive, reply);
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault;

	reply->has_data = tf->relay.taken;
	reply->unconfirmed = false;
	reply->nr_check = 0;
	if (tf->relay.out_of_step)
		return wd_reset_after_timeout(drive);
	if (tf->relay.taken)
		return tf->sectors_left ? WD_FAULT_NONE : wd_wait_idle(drive);
	if (!(status & (WD_STATUS_BSY | WD_STATUS_DRQ | WD_STATUS_ERR)))
		status = wd_poll(tf, WD_STATUS_DRQ | WD_STATUS_ERR,
				 WD_FIRMWARE_TIMEOUT_US, NULL);
	if (wd_wants_data(status))
		return wd_read_offered(drive, status, data, reply);
	fault = wd_decode(drive, status);
	return fault ? fault : wd_reset_after_timeout(drive);
}

static enum wd_fault wd_tf_relay(struct wd_drive *drive, u8 *data,
				 const struct wd_command *next,
				 struct wd_reply *reply)
{
	struct wd_relay *relay = &wd_tf(drive)->relay;
	enum wd_fault fault;

	*relay = (struct wd_relay){ .drive = drive, .next = next };
	relay->data = data;
	fault = wd_tf_read(drive, data, reply);
	reply->next_issued = relay->issued;
	*relay = (struct wd_relay){ 0 };
	return fault;
}

static unsigned int wd_tf_sectors_left(struct wd_card *card)
{
	return ((struct wd_taskfile *)card->private)->sectors_left;
}

/*
 * No interrupt announces the first DRQ of a WRITE or FORMAT, and until the data
 * is in, ERR may be the last command's. Returns whether the card wants the data.
 */
static bool wd_await_drq(struct wd_taskfile *tf, u8 *status)
{
	*status = wd_poll(tf, WD_STATUS_DRQ, WD_FIRST_DRQ_US, NULL);
	/* 86Box and PCem stay busy until they have FORMAT's table. */
	if (tf->opcode == WD_OPC_FORMAT &&
	    (*status & ~(WD_AT_REST | WD_STATUS_IDX)) ==
		    (WD_STATUS_BSY | WD_STATUS_DRQ))
		return true;
	if (!wd_wants_data(*status))
		*status = wd_poll(tf, WD_STATUS_DRQ | WD_STATUS_ERR,
				  WD_FIRMWARE_TIMEOUT_US, NULL);
	return wd_wants_data(*status);
}

static enum wd_fault wd_tf_write(struct wd_drive *drive, const u8 *data,
				 struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault;
	u8 status;
	bool sent = wd_await_drq(tf, &status);

	if (sent) {
		tf->host->write_data(tf->card, data);
		tf->sectors_left--;
		wd_mark_busy(tf);
		status = wd_wait(drive, reply);
	}

	/* FORMAT reports no errors, but RDY and WF still count. */
	fault = wd_decode(drive, status);
	if (!fault && (!sent || (!tf->sectors_left && wd_wants_data(status))))
		return wd_reset_after_timeout(drive);
	if (fault && wd_wants_data(status))
		wd_reset_after_timeout(drive);
	/* A card reports a write fault as ABRT; WF itself may have cleared. */
	return fault == WD_FAULT_ABORTED && sent ? WD_FAULT_WRITE : fault;
}

static enum wd_fault wd_tf_format(struct wd_drive *drive,
				  const struct wd_op *op)
{
	u8 *table = drive->card->scratch, sectors = op->geometry.sectors;
	struct wd_reply reply;
	unsigned int slot;

	wd_issue(drive, WD_OPC_FORMAT, op->cylinder,
		 sectors < WD_FORMAT_GAP ? sectors : WD_FORMAT_GAP, sectors);
	/* Whatever the count, the table is one sector of data. */
	wd_tf(drive)->sectors_left = 1;
	memset(table, 0, WD_SECTOR_SIZE);
	for (slot = 0; slot < sectors; slot++) {
		if (op->marks & WD_SECTOR_BIT(op->order[slot]))
			table[2 * slot] = WD_FORMAT_MARK;
		table[2 * slot + 1] = wd_sector_id(&op->geometry,
						   op->order[slot]);
	}
	return wd_tf_write(drive, table, &reply);
}

/* Some cards abort an unknown command without an interrupt, so this polls. */
static enum wd_fault wd_tf_identify(struct wd_drive *drive)
{
	const struct wd_drive *other = &drive->card->drives[!drive->unit];
	enum wd_fault fault = wd_tf_select(drive, 0);
	struct wd_taskfile *tf = wd_tf(drive);
	u8 status;

	/* No IDE disk shares a card's ports, and an abort may cost a reset. */
	if (fault || (other->examined && !other->ide))
		return fault;
	wd_issue(drive, WD_OPC_IDENTIFY, 0, 1, 1);
	status = wd_poll(tf, 0, WD_SETTLE_TIMEOUT_US, NULL);
	if (status & WD_STATUS_BSY)
		return wd_reset_after_timeout(drive);

	drive->ide = (status & (WD_STATUS_DRQ | WD_STATUS_ERR)) ==
		     WD_STATUS_DRQ;
	if (status & WD_STATUS_DRQ) {
		tf->host->read_data(tf->card, tf->card->scratch,
				    WD_SECTOR_SIZE / 2);
		wd_mark_busy(tf);
	}
	if (status & WD_STATUS_ERR)
		wd_after_abort(drive, status);
	return WD_FAULT_NONE;
}

/* This tests the card alone, and needs no drive to be ready. */
static enum wd_fault wd_tf_diagnose(struct wd_drive *drive)
{
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault = wd_wait_idle(drive);

	if (fault)
		return fault;
	wd_card_forget(drive->card);
	tf->selected = 0;
	wd_out_sdh(tf, 0, 0);
	wd_out(tf, WD_REG_COMMAND, WD_OPC_DIAGNOSE);
	wd_mark_busy(tf);
	if (wd_stays_busy(tf, WD_RESET_TIMEOUT_US))
		return wd_reset_after_timeout(drive);
	tf->card->diagnostic = wd_in(tf, WD_REG_ERROR);
	return WD_FAULT_NONE;
}

static const struct wd_card_ops wd_tf_ops = {
	.reset = wd_tf_reset,
	.diagnose = wd_tf_diagnose,
	.identify = wd_tf_identify,
	.set_geometry = wd_tf_set_geometry,
	.wait_ready = wd_tf_wait_ready,
	.clear_write_fault = wd_tf_clear_write_fault,
	.restore = wd_tf_restore,
	.seek = wd_tf_seek,
	.select = wd_tf_select,
	.issue = wd_tf_issue,
	.read = wd_tf_read,
	.write = wd_tf_write,
	.format = wd_tf_format,
	.relay = wd_tf_relay,
	.sectors_left = wd_tf_sectors_left,
};

void wd_taskfile_init(struct wd_taskfile *tf, struct wd_card *card,
		      const struct wd_host_ops *host)
{
	*tf = (struct wd_taskfile){ .host = host, .card = card };
	wd_card_init(card, &wd_tf_ops);
	card->private = tf;
	card->now_us = host->now_us;
}

const char *wd_taskfile_detect(struct wd_taskfile *tf)
{
	/* An empty bus reads as all ones. */
	if (wd_in(tf, WD_REG_STATUS) == 0xff)
		return "no card answers";
	if (!wd_card_reset(tf->card))
		return "the card stays busy after a reset";
	wd_out(tf, WD_REG_SECTOR, 0x15);
	wd_out(tf, WD_REG_CYLINDER_LOW, 0xa5);
	if (wd_in(tf, WD_REG_SECTOR) != 0x15 ||
	    wd_in(tf, WD_REG_CYLINDER_LOW) != 0xa5)
		return "no card holds what is written to it";
	return NULL;
}
