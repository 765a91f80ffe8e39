// SPDX-License-Identifier: GPL-2.0-only
/*
 * Waiting for the card and its drives, and what their status means. Only that is
 * trusted. An interrupt is a reason to read it: a lost or spurious one costs only
 * time.
 */
#include "status.h"

#define WD_SPIN_STEP_US 3
#define WD_POLL_US	100
#define WD_RECHECK_US	50000

/* The card is polled from so many lost interrupts until so many have come. */
#define WD_MAX_LOST_IRQS 3
#define WD_RETURNED_IRQS 8

/* RESTORE gives up after 2047 steps of 20 ms. */
#define WD_RESTORE_TIMEOUT_US (60 * WD_SECOND_US)
/* With retries, 9 reads may each take 30 revolutions to find the ID. */
#define WD_RETRIES_TIMEOUT_US (5 * WD_SECOND_US)
#define WD_ONCE_TIMEOUT_US    (2 * WD_SECOND_US)
/* A cancelled operation waits so long for a READ or a SEEK. */
#define WD_CANCEL_US 500000
/* So long a drive gets to be ready again, before the status counts as frozen. */
#define WD_FROZEN_US WD_SECOND_US

#define WD_DRIVE_LINES (WD_AT_REST | WD_STATUS_WF)

/*
 * An idle card that is jumpered for non-latched mode selects the drive only for
 * a read of the other status port. Not every card has that port.
 */
u8 wd_status(struct wd_taskfile *tf)
{
	u8 status = wd_in(tf, WD_REG_STATUS), other;

	if (status & (WD_STATUS_BSY | WD_STATUS_RDY))
		return status;
	other = wd_in(tf, WD_REG_ALT_STATUS);
	return (other ^ status) & ~(WD_DRIVE_LINES | WD_STATUS_IDX) ? status :
								      other;
}

void wd_mark_busy(struct wd_taskfile *tf)
{
	tf->card->busy_since_us = wd_now(tf->card);
	tf->host->delay_us(tf->card, WD_STALE_US);
}

u8 wd_poll(struct wd_taskfile *tf, u8 any, u32 timeout_us, u32 *waited_us)
{
	u8 status = wd_status(tf);
	u32 start = 0, waited = 0, next = 0;
	bool first = true;

	while (((status & WD_STATUS_BSY) || (any && !(status & any))) &&
	       (waited = next) <= timeout_us) {
		if (first)
			start = wd_now(tf->card);
		first = false;
		if (waited < WD_SPIN_US)
			tf->host->delay_us(tf->card, WD_SPIN_STEP_US);
		else
			tf->host->sleep_us(tf->card, WD_POLL_US + waited / 128);
		next = wd_now(tf->card) - start;
		status = wd_status(tf);
	}
	if (waited_us)
		*waited_us = waited;
	return status;
}

bool wd_stays_busy(struct wd_taskfile *tf, u32 timeout_us)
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

/* A reset could tear a write, and would waste a RESTORE. */
static bool wd_overdue(struct wd_drive *drive, u32 busy_us)
{
	u8 opcode = wd_tf(drive)->opcode, kind = opcode & 0xf0;

	if (busy_us > wd_timeout_us(drive, opcode))
		return true;
	return busy_us >= WD_CANCEL_US &&
	       (kind == WD_OPC_READ || kind == WD_OPC_SEEK) &&
	       wd_cancelled(drive);
}

/* Whether it polls only because its interrupts did not arrive. */
static bool wd_lost_its_irq(const struct wd_taskfile *tf)
{
	return tf->lost_irqs >= WD_MAX_LOST_IRQS;
}

static u8 wd_wait_polling(struct wd_drive *drive, struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	u32 waited_us, irq_us;
	u8 status;

	do {
		status = wd_poll(tf, 0, WD_CANCEL_US, &waited_us);
		reply->busy_us += waited_us;
	} while ((status & WD_STATUS_BSY) &&
		 !wd_overdue(drive, reply->busy_us));
	reply->done_us = wd_now(tf->card);

	if (!wd_lost_its_irq(tf))
		return status;
	if (!tf->host->wait_irq(tf->card, 0, &irq_us)) {
		tf->returned_irqs = 0;
	} else if (++tf->returned_irqs == WD_RETURNED_IRQS) {
		tf->lost_irqs = tf->returned_irqs = 0;
		tf->card->polling = false;
	}
	return status;
}

u8 wd_wait(struct wd_drive *drive, struct wd_reply *reply)
{
	struct wd_taskfile *tf = wd_tf(drive);
	struct wd_card *card = drive->card;
	bool irq, first = true;
	u8 status;

	reply->busy_us = 0;
	if (card->polling || card->timing_seek)
		return wd_wait_polling(drive, reply);

	do {
		u32 busy_us;

		irq = tf->host->wait_irq(card, WD_RECHECK_US, &reply->done_us);
		if (!irq)
			reply->done_us = wd_now(card);
		status = tf->relay.taken ? WD_AT_REST | WD_STATUS_DRQ :
					   wd_status(tf);
		/* Only the first interrupt can be older than the command. */
		busy_us = reply->done_us - card->busy_since_us;
		if (irq ? !first || (s32)busy_us > 0 : status & WD_STATUS_BSY)
			reply->busy_us = busy_us;
		first = false;
	} while ((status & WD_STATUS_BSY) &&
		 !wd_overdue(drive, reply->busy_us));

	if (irq) {
		tf->lost_irqs = 0;
	} else if (!(status & WD_STATUS_BSY) &&
		   !tf->host->wait_irq(card, 0, &reply->done_us)) {
		drive->counters[WD_COUNT_LOST_IRQS]++;
		tf->lost_irqs++;
		card->polling = wd_lost_its_irq(tf);
	}
	return status;
}

bool wd_tf_reset(struct wd_card *card)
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

void wd_out_sdh(struct wd_taskfile *tf, unsigned int unit, u8 head)
{
	wd_out(tf, WD_REG_SDH,
	       WD_SDH_ECC_512 | unit << WD_SDH_UNIT_SHIFT | head);
}

/* A drive that has just been selected takes a moment to drive its lines. */
u8 wd_new_drive_status(struct wd_taskfile *tf)
{
	tf->host->delay_us(tf->card, WD_STALE_US);
	return wd_poll(tf, WD_STATUS_RDY, WD_SPIN_US, NULL);
}

/* Whether the drives' lines may be stuck as they were in @status. */
static bool wd_lines_frozen(struct wd_drive *drive, u8 status)
{
	const struct wd_drive *other = &drive->card->drives[!drive->unit];
	struct wd_taskfile *tf = wd_tf(drive);
	u32 us;
	u8 seen;

	wd_out_sdh(tf, other->unit, 0);
	seen = wd_new_drive_status(tf);
	wd_out_sdh(tf, drive->unit, 0);
	wd_new_drive_status(tf);
	if ((seen ^ status) & WD_DRIVE_LINES)
		return false;
	if ((status & WD_STATUS_RDY) || other->setup.parameters)
		return true;

	/* The other drive may be absent, and this one back in a moment. */
	for (us = 0; us < WD_FROZEN_US && !wd_cancelled(drive);
	     us += WD_RECHECK_US)
		if (wd_poll(tf, WD_STATUS_RDY, WD_RECHECK_US, NULL) &
		    WD_STATUS_RDY)
			return false;
	return true;
}

/*
 * After an abort, the WD2010 may freeze RDY, WF and SC until a reset. That costs
 * both drives a RESTORE, so it is left out if the lines can be seen to move.
 */
bool wd_after_abort(struct wd_drive *drive, u8 status)
{
	if ((wd_status(wd_tf(drive)) & (WD_STATUS_BSY | WD_STATUS_DRQ)) ||
	    !wd_lines_frozen(drive, status))
		return false;
	wd_card_reset(drive->card);
	return true;
}

/* The faults that the drive itself signals on the cable. */
static enum wd_fault wd_drive_fault(struct wd_drive *drive, u8 status)
{
	drive->status = status & ~WD_STATUS_IDX;
	if (!(status & WD_STATUS_RDY))
		return WD_FAULT_NOT_READY;
	return status & WD_STATUS_WF ? WD_FAULT_WRITE : WD_FAULT_NONE;
}

enum wd_fault wd_decode(struct wd_drive *drive, u8 status)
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
	if (!(status & WD_STATUS_ERR))
		return fault;

	error = wd_in(wd_tf(drive), WD_REG_ERROR);
	if ((fault || (error & WD_ERROR_ABRT)) && wd_after_abort(drive, status))
		drive->counters[WD_COUNT_RESETS]++;
	if (fault)
		return fault;
	for (i = 0; i < ARRAY_SIZE(errors); i++)
		if (error & errors[i].bit)
			return errors[i].fault;
	return WD_FAULT_ABORTED;
}

enum wd_fault wd_settle(struct wd_drive *drive, u32 *waited_us)
{
	struct wd_taskfile *tf = wd_tf(drive);
	enum wd_fault fault;
	u32 waited;
	u8 status = wd_poll(tf, 0, WD_FIRMWARE_TIMEOUT_US, NULL);

	/* In slices, since a drive that drops RDY meanwhile never settles. */
	for (*waited_us = 0; !(status & WD_STATUS_BSY); *waited_us += waited) {
		fault = wd_drive_fault(drive, status);
		/* After an abort, an IDE disk may keep SC low until a command. */
		if (fault || (status & WD_STATUS_SC) || drive->ide)
			return fault;
		if (*waited_us > WD_SETTLE_TIMEOUT_US)
			break;
		if (*waited_us && wd_cancelled(drive))
			return WD_FAULT_CANCELLED;
		status = wd_poll(tf, WD_STATUS_SC, WD_RECHECK_US, &waited);
	}
	return wd_reset_after_timeout(drive);
}

enum wd_fault wd_wait_idle(struct wd_drive *drive)
{
	struct wd_taskfile *tf = wd_tf(drive);

	if (tf->needs_reset && !wd_card_reset(drive->card))
		return WD_FAULT_DEAD;
	if (wd_poll(tf, 0, WD_FIRMWARE_TIMEOUT_US, NULL) &
	    (WD_STATUS_BSY | WD_STATUS_DRQ))
		return wd_reset_after_timeout(drive);
	return WD_FAULT_NONE;
}

void wd_select(struct wd_drive *drive, u8 head)
{
	struct wd_taskfile *tf = wd_tf(drive);

	wd_out_sdh(tf, drive->unit, head);
	if (tf->selected == drive->unit)
		return;
	wd_drive_event(&drive->card->drives[tf->selected], WD_ON_DESELECT);
	tf->selected = drive->unit;
	wd_new_drive_status(tf);
}

bool wd_tf_wait_ready(struct wd_drive *drive, u32 timeout_us)
{
	u8 status;

	if (wd_wait_idle(drive))
		return false;
	wd_select(drive, 0);
	status = wd_poll(wd_tf(drive), WD_STATUS_RDY, timeout_us, NULL);
	return (status & (WD_STATUS_BSY | WD_STATUS_RDY)) == WD_STATUS_RDY;
}

/* Some drives hold WF until a reset, and until then not even a read works. */
void wd_tf_clear_write_fault(struct wd_drive *drive)
{
	if (wd_wait_idle(drive))
		return;
	wd_select(drive, 0);
	if (wd_status(wd_tf(drive)) & WD_STATUS_WF) {
		drive->counters[WD_COUNT_RESETS]++;
		wd_card_reset(drive->card);
	}
}

enum wd_fault wd_tf_select(struct wd_drive *drive, u8 head)
{
	enum wd_fault fault = wd_wait_idle(drive);
	struct wd_taskfile *tf = wd_tf(drive);
	bool masked = tf->card->polling && !wd_lost_its_irq(tf);
	u32 waited_us;

	if (fault)
		return fault;
	/* One HS3EN serves both drives. */
	wd_out(tf, WD_REG_CONTROL,
	       (masked ? WD_CONTROL_MASK : 0) |
		       (drive->geometry.heads > 8 ? WD_CONTROL_HS3EN : 0));
	wd_select(drive, head);
	return wd_settle(drive, &waited_us);
}
