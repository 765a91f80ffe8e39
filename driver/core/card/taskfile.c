// SPDX-License-Identifier: GPL-2.0-only
/*
 * The core's commands on the AT task file. Only the status register is trusted.
 * An interrupt is a reason to read it: a lost or spurious one costs only time.
 */
#include "taskfile.h"

/* After a command or a sector's last word, the status may be stale so long. */
#define WD_STALE_US 10
/* The card takes at least 2 us over each check byte. */
#define WD_CHECK_BYTE_US 3
/* A wait spins this long, and then sleeps. */
#define WD_SPIN_US 200
#define WD_POLL_US 100

#define WD_RECHECK_US	 50000
#define WD_MAX_LOST_IRQS 3

#define WD_FIRMWARE_TIMEOUT_US (1 * WD_SECOND_US)
#define WD_RESET_TIMEOUT_US    (10 * WD_SECOND_US)
/* A drive that recalibrates itself takes 20 ms for each cylinder. */
#define WD_SETTLE_TIMEOUT_US (25 * WD_SECOND_US)
/* RESTORE gives up after 2047 such steps. */
#define WD_RESTORE_TIMEOUT_US (60 * WD_SECOND_US)
/* With retries, 9 reads may each take 30 revolutions to find the ID. */
#define WD_RETRIES_TIMEOUT_US (5 * WD_SECOND_US)
#define WD_ONCE_TIMEOUT_US    (2 * WD_SECOND_US)

#define WD_AT_REST	 (WD_STATUS_RDY | WD_STATUS_SC)
#define WD_PRECOMP_NEVER 0xff
#define WD_FORMAT_MARK	 0x80

/*
 * Some cards take gap 3 from the sector register, less 3. A gap of 22 fits 17
 * MFM or 26 RLL sectors, even on a drive that turns 1% fast.
 */
#define WD_FORMAT_GAP 19

static const u8 wd_opcodes[] = {
	[WD_CMD_READ] = WD_OPC_READ | WD_OPC_ONCE,
	[WD_CMD_READ_RETRYING] = WD_OPC_READ,
	[WD_CMD_READ_LONG] = WD_OPC_READ | WD_OPC_LONG | WD_OPC_ONCE,
	[WD_CMD_WRITE] = WD_OPC_WRITE | WD_OPC_ONCE,
	[WD_CMD_WRITE_RETRYING] = WD_OPC_WRITE,
};

static struct wd_taskfile *wd_tf(const struct wd_drive *drive)
{
	return drive->card->private;
}

static u8 wd_in(struct wd_taskfile *tf, enum wd_reg reg)
{
	return tf->host->read(tf->card, reg);
}

static void wd_out(struct wd_taskfile *tf, enum wd_reg reg, u8 value)
{
	tf->host->write(tf->card, reg, value);
}

static bool wd_wants_data(u8 status)
{
	return (status & (WD_STATUS_BSY | WD_STATUS_DRQ)) == WD_STATUS_DRQ;
}

/* The card has been given something to do. */
static void wd_mark_busy(struct wd_taskfile *tf)
{
	tf->card->busy_since_us = wd_now(tf->card);
	tf->host->delay_us(tf->card, WD_STALE_US);
}

/*
 * Wait until BSY is clear and, if @any is given, one of those bits is set.
 * Returns the last status; @waited_us is how long the wait surely lasted.
 */
static u8 wd_poll(struct wd_taskfile *tf, u8 any, u32 timeout_us,
		  u32 *waited_us)
{
	u8 status = wd_in(tf, WD_REG_STATUS);
	u32 start = 0, waited = 0, next = 0;
	bool first = true;

	while (((status & WD_STATUS_BSY) || (any && !(status & any))) &&
	       (waited = next) <= timeout_us) {
		if (first)
			start = wd_now(tf->card);
		first = false;
		if (waited < WD_SPIN_US)
			tf->host->delay_us(tf->card, WD_CHECK_BYTE_US);
		else
			tf->host->sleep_us(tf->card, WD_POLL_US + waited / 128);
		next = wd_now(tf->card) - start;
		status = wd_in(tf, WD_REG_STATUS);
	}
	if (waited_us)
		*waited_us = waited;
	return status;
}

static bool wd_stays_busy(struct wd_taskfile *tf, u32 timeout_us)
{
	return wd_poll(tf, 0, timeout_us, NULL) & WD_STATUS_BSY;
}

static u32 wd_timeout_us(const struct wd_drive *drive, u8 opcode)
{
	/* Code n steps every n / 2 ms, or on some cards much sooner. */
	u32 seek_us = WD_MAX_CYLINDERS * drive->geometry.step * 500;

	switch (opcode & 0xf0) {
	case WD_OPC_RESTORE:
		return WD_RESTORE_TIMEOUT_US;
	case WD_OPC_SEEK:
		return seek_us + WD_SETTLE_TIMEOUT_US;
	default:
		return seek_us + (opcode & WD_OPC_ONCE ? WD_ONCE_TIMEOUT_US :
							 WD_RETRIES_TIMEOUT_US);
	}
}

/* Sleep until the card is no longer busy. Returns the last status. */
static u8 wd_wait(struct wd_drive *drive, struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	u32 timeout_us = wd_timeout_us(drive, tf->opcode);
	struct wd_card *card = drive->card;
	bool irq;
	u8 status;

	if (card->polling) {
		status = wd_poll(tf, 0, timeout_us, &reply->busy_us);
		reply->done_us = wd_now(card);
		return status;
	}

	reply->busy_us = 0;
	do {
		s32 busy;

		irq = tf->host->wait_irq(card, WD_RECHECK_US, &reply->done_us);
		if (!irq)
			reply->done_us = wd_now(card);
		status = tf->relay.taken ? WD_AT_REST | WD_STATUS_DRQ :
					   wd_in(tf, WD_REG_STATUS);
		busy = (s32)(reply->done_us - card->busy_since_us);
		if (busy > 0 && (irq || (status & WD_STATUS_BSY)))
			reply->busy_us = busy;
	} while ((status & WD_STATUS_BSY) && reply->busy_us <= timeout_us);

	if (irq) {
		tf->lost_irqs = 0;
	} else if (!(status & WD_STATUS_BSY) &&
		   !tf->host->wait_irq(card, 0, &reply->done_us)) {
		drive->counters[WD_COUNT_LOST_IRQS]++;
		if (++tf->lost_irqs >= WD_MAX_LOST_IRQS)
			card->polling = true;
	}
	return status;
}

static bool wd_tf_reset(struct wd_card *card)
{
	struct wd_taskfile *tf = card->private;

	tf->selected = 0;
	wd_out(tf, WD_REG_CONTROL, WD_CONTROL_RST | WD_CONTROL_MASK);
	tf->host->delay_us(card, WD_STALE_US);
	wd_out(tf, WD_REG_CONTROL, WD_CONTROL_MASK);
	tf->host->sleep_us(card, 2000);

	tf->needs_reset = wd_stays_busy(tf, WD_RESET_TIMEOUT_US);
	if (!tf->needs_reset)
		card->diagnostic = wd_in(tf, WD_REG_ERROR);
	return !tf->needs_reset;
}

/* The faults that the drive itself signals on the cable. */
static enum wd_fault wd_drive_fault(struct wd_drive *drive, u8 status)
{
	drive->status = status & ~WD_STATUS_IDX;
	if (!(status & WD_STATUS_RDY))
		return WD_FAULT_NOT_READY;
	return status & WD_STATUS_WF ? WD_FAULT_WRITE : WD_FAULT_NONE;
}

static enum wd_fault wd_decode(struct wd_drive *drive, u8 status)
{
	/* IDNF may be left over from a retry, so errors past the ID come first. */
	static const struct {
		u8 bit;
		u8 fault;
	} errors[] = {
		{ WD_ERROR_ABRT, WD_FAULT_ABORTED },
		{ WD_ERROR_BBK, WD_FAULT_BAD_MARK },
		{ WD_ERROR_ECC, WD_FAULT_DATA },
		{ WD_ERROR_DAM, WD_FAULT_NO_DAM },
		{ WD_ERROR_IDNF, WD_FAULT_NO_ID },
		{ WD_ERROR_TK0, WD_FAULT_NO_TRACK0 },
	};
	enum wd_fault fault;
	unsigned int i;
	u8 error;

	if (status & WD_STATUS_BSY)
		return wd_reset_after_timeout(drive);
	fault = wd_drive_fault(drive, status);
	if (fault || !(status & WD_STATUS_ERR))
		return fault;

	error = wd_in(wd_tf(drive), WD_REG_ERROR);
	for (i = 0; i < ARRAY_SIZE(errors); i++)
		if (error & errors[i].bit)
			return errors[i].fault;
	return WD_FAULT_ABORTED;
}

/* Wait for the selected drive's heads to come to rest. */
static enum wd_fault wd_settle(struct wd_drive *drive, u32 *waited_us)
{
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault;
	u32 waited;
	u8 status = wd_poll(tf, 0, WD_FIRMWARE_TIMEOUT_US, NULL);

	/* In slices, since a drive that drops RDY meanwhile never settles. */
	for (*waited_us = 0; !(status & WD_STATUS_BSY); *waited_us += waited) {
		fault = wd_drive_fault(drive, status);
		if (fault || (status & WD_STATUS_SC))
			return fault;
		if (*waited_us > WD_SETTLE_TIMEOUT_US)
			break;
		status = wd_poll(tf, WD_STATUS_SC, WD_RECHECK_US, &waited);
	}
	return wd_reset_after_timeout(drive);
}

static enum wd_fault wd_wait_idle(struct wd_drive *drive)
{
	struct wd_taskfile *tf = wd_tf(drive);

	if (tf->needs_reset && !wd_card_reset(drive->card))
		return WD_FAULT_DEAD;
	if (wd_poll(tf, 0, WD_FIRMWARE_TIMEOUT_US, NULL) &
	    (WD_STATUS_BSY | WD_STATUS_DRQ))
		return wd_reset_after_timeout(drive);
	return WD_FAULT_NONE;
}

static void wd_select(struct wd_drive *drive, u8 head)
{
	struct wd_taskfile *tf = wd_tf(drive);

	wd_out(tf, WD_REG_SDH,
	       WD_SDH_ECC_512 | drive->unit << WD_SDH_UNIT_SHIFT | head);
	if (tf->selected == drive->unit)
		return;
	wd_drive_event(&drive->card->drives[tf->selected], WD_ON_DESELECT);
	tf->selected = drive->unit;

	/* The new drive takes a moment to put its lines on the cable. */
	tf->host->delay_us(tf->card, WD_STALE_US);
	wd_poll(tf, WD_STATUS_RDY, WD_SPIN_US, NULL);
}

static bool wd_tf_wait_ready(struct wd_drive *drive, u32 timeout_us)
{
	u8 status = wd_poll(wd_tf(drive), WD_STATUS_RDY, timeout_us, NULL);

	return (status & (WD_STATUS_BSY | WD_STATUS_RDY)) == WD_STATUS_RDY;
}

/* Some drives hold WF until a reset, and until then not even a read works. */
static void wd_tf_clear_write_fault(struct wd_drive *drive)
{
	if (wd_wait_idle(drive))
		return;
	wd_select(drive, 0);
	if (wd_in(wd_tf(drive), WD_REG_STATUS) & WD_STATUS_WF) {
		drive->counters[WD_COUNT_RESETS]++;
		wd_card_reset(drive->card);
	}
}

static enum wd_fault wd_tf_select(struct wd_drive *drive, u8 head)
{
	enum wd_fault fault = wd_wait_idle(drive);
	u32 waited_us;

	if (fault)
		return fault;
	/* One HS3EN serves both drives. */
	wd_out(wd_tf(drive), WD_REG_CONTROL,
	       (drive->card->polling ? WD_CONTROL_MASK : 0) |
		       (drive->geometry.heads > 8 ? WD_CONTROL_HS3EN : 0));
	wd_select(drive, head);
	return wd_settle(drive, &waited_us);
}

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

/* A command that moves no data, until the heads have settled. */
static enum wd_fault wd_run(struct wd_drive *drive, u8 opcode,
			    unsigned int cylinder, u8 head, u8 count,
			    struct wd_reply *reply)
{
	enum wd_fault fault = wd_tf_select(drive, head);
	u32 waited_us = 0;

	reply->busy_us = 0;
	if (fault)
		return fault;
	wd_issue(drive, opcode, cylinder, 1, count);
	fault = wd_decode(drive, wd_wait(drive, reply));
	/* The interrupt may come with the last step pulse. */
	if (!fault)
		fault = wd_settle(drive, &waited_us);
	reply->busy_us += waited_us;
	return fault;
}

static enum wd_fault wd_tf_set_geometry(struct wd_drive *drive)
{
	struct wd_reply reply;

	return wd_run(drive, WD_OPC_PARAMETERS, 0, drive->geometry.heads - 1,
		      drive->geometry.sectors, &reply);
}

static enum wd_fault wd_tf_restore(struct wd_drive *drive)
{
	struct wd_reply reply;

	return wd_run(drive, WD_OPC_RESTORE | wd_step_code(drive), 0, 0, 1,
		      &reply);
}

static enum wd_fault wd_tf_seek(struct wd_drive *drive, unsigned int cylinder,
				struct wd_reply *reply)
{
	return wd_run(drive, WD_OPC_SEEK | wd_step_code(drive), cylinder, 0, 1,
		      reply);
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
	return (wd_in(tf, WD_REG_STATUS) & ~WD_STATUS_IDX) == status;
}

/*
 * On a slow CPU a wake-up and a timer tick together take most of a slot. Any
 * status but that of a clean sector is left to wd_tf_read().
 */
void wd_taskfile_interrupt(struct wd_taskfile *tf)
{
	struct wd_relay *relay = &tf->relay;

	if (!relay->drive || !wd_status_is(tf, WD_AT_REST | WD_STATUS_DRQ))
		return;
	tf->host->read_data(tf->card, relay->data);
	wd_sector_taken(tf);
	relay->taken = true;

	if (tf->sectors_left || !relay->next || !wd_status_is(tf, WD_AT_REST))
		return;
	/* The card moves on to the next head after a track's last sector. */
	wd_select(relay->drive, relay->next->head);
	wd_tf_issue(relay->drive, relay->next);
	relay->issued = true;
}

static enum wd_fault wd_tf_read(struct wd_drive *drive, u8 *data,
				struct wd_reply *reply)
{
	u8 status = wd_wait(drive, reply);
	struct wd_taskfile *tf = wd_tf(drive);
	bool is_long = tf->opcode & WD_OPC_LONG;
	enum wd_fault fault;

	reply->has_data = tf->relay.taken;
	reply->nr_check = 0;
	if (tf->relay.taken)
		return tf->sectors_left ? WD_FAULT_NONE : wd_wait_idle(drive);
	if (!(status & (WD_STATUS_BSY | WD_STATUS_DRQ | WD_STATUS_ERR)))
		status = wd_poll(tf, WD_STATUS_DRQ | WD_STATUS_ERR,
				 WD_FIRMWARE_TIMEOUT_US, NULL);
	if (!wd_wants_data(status)) {
		fault = wd_decode(drive, status);
		return fault ? fault : wd_reset_after_timeout(drive);
	}

	/* An error may offer the buffer too, with another sector's bytes. */
	reply->has_data = !(status & WD_STATUS_ERR);
	tf->host->read_data(tf->card,
			    reply->has_data ? data : tf->card->scratch);
	if (is_long)
		wd_read_check_bytes(tf, reply);
	wd_sector_taken(tf);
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

static enum wd_fault wd_tf_write(struct wd_drive *drive, const u8 *data,
				 struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault;
	bool sent;
	u8 status;

	/* No interrupt announces the first DRQ. */
	status = wd_poll(tf, WD_STATUS_DRQ | WD_STATUS_ERR,
			 WD_FIRMWARE_TIMEOUT_US, NULL);
	sent = wd_wants_data(status) && !(status & WD_STATUS_ERR);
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
	u8 *table = drive->card->scratch;
	struct wd_reply reply;
	unsigned int slot;

	wd_issue(drive, WD_OPC_FORMAT, op->cylinder, WD_FORMAT_GAP,
		 op->geometry.sectors);
	/* Whatever the count, the table is one sector of data. */
	wd_tf(drive)->sectors_left = 1;
	memset(table, 0, WD_SECTOR_SIZE);
	for (slot = 0; slot < op->geometry.sectors; slot++) {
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
	enum wd_fault fault = wd_tf_select(drive, 0);
	struct wd_taskfile *tf = wd_tf(drive);
	u8 status;

	if (fault)
		return fault;
	wd_issue(drive, WD_OPC_IDENTIFY, 0, 1, 1);
	status = wd_poll(tf, 0, WD_SETTLE_TIMEOUT_US, NULL);
	if (status & WD_STATUS_BSY)
		return wd_reset_after_timeout(drive);

	drive->ide = (status & (WD_STATUS_DRQ | WD_STATUS_ERR)) ==
		     WD_STATUS_DRQ;
	if (status & WD_STATUS_DRQ) {
		tf->host->read_data(tf->card, tf->card->scratch);
		wd_mark_busy(tf);
	}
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
	wd_out(tf, WD_REG_SDH, WD_SDH_ECC_512);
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
