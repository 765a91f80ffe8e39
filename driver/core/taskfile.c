// SPDX-License-Identifier: GPL-2.0-only
/*
 * The card's handshakes. Only the status register is believed: an interrupt
 * is a reason to look at it, so one that is lost or spurious costs only time.
 */
#include "taskfile.h"

/* After a command or a sector's last word, the status may be stale so long. */
#define WD_STALE_US 10
/* The card takes at least 2 us over each check byte. */
#define WD_CHECK_BYTE_US 3
/* A wait spins this long, and then sleeps. */
#define WD_SPIN_US 200
#define WD_POLL_US 100

#define WD_IRQ_PATIENCE_US 50000
#define WD_MAX_LOST_IRQS   3

#define WD_FIRMWARE_TIMEOUT_US (1 * WD_SECOND_US)
#define WD_RESET_TIMEOUT_US    (10 * WD_SECOND_US)
/* A drive that recalibrates itself takes 20 ms for each cylinder. */
#define WD_SETTLE_TIMEOUT_US (25 * WD_SECOND_US)
/* RESTORE gives up after 2047 such steps. */
#define WD_RESTORE_TIMEOUT_US (60 * WD_SECOND_US)
/* With retries, 9 reads may each take 30 revolutions to find the ID. */
#define WD_RETRIES_TIMEOUT_US (5 * WD_SECOND_US)
#define WD_ONCE_TIMEOUT_US    (2 * WD_SECOND_US)

#define WD_AT_REST (WD_STATUS_RDY | WD_STATUS_SC)

static u8 wd_in(struct wd_card *card, enum wd_reg reg)
{
	return card->host->read(card, reg);
}

static void wd_out(struct wd_card *card, enum wd_reg reg, u8 value)
{
	card->host->write(card, reg, value);
}

static bool wd_wants_data(u8 status)
{
	return (status & (WD_STATUS_BSY | WD_STATUS_DRQ)) == WD_STATUS_DRQ;
}

/* The card has been given something to do. */
static void wd_hand_over(struct wd_card *card)
{
	card->busy_since_us = wd_now(card);
	card->host->delay_us(card, WD_STALE_US);
}

/*
 * Wait until BSY is clear and, if @any is given, one of those bits is set.
 * Returns the last status; @waited_us is how long the wait surely lasted.
 */
static u8 wd_poll(struct wd_card *card, u8 any, u32 timeout_us, u32 *waited_us)
{
	u8 status = wd_in(card, WD_REG_STATUS);
	u32 start = 0, waited = 0, next = 0;
	bool first = true;

	while (((status & WD_STATUS_BSY) || (any && !(status & any))) &&
	       (waited = next) <= timeout_us) {
		if (first)
			start = wd_now(card);
		first = false;
		if (waited < WD_SPIN_US)
			card->host->delay_us(card, WD_CHECK_BYTE_US);
		else
			card->host->sleep_us(card, WD_POLL_US + waited / 128);
		next = wd_now(card) - start;
		status = wd_in(card, WD_REG_STATUS);
	}
	if (waited_us)
		*waited_us = waited;
	return status;
}

static void wd_lost_irq(struct wd_drive *drive)
{
	drive->counters[WD_COUNT_LOST_IRQS]++;
	if (++drive->card->lost_irqs >= WD_MAX_LOST_IRQS)
		drive->card->polling = true;
}

/* Sleep until the card is no longer busy. Returns the last status. */
static u8 wd_wait(struct wd_drive *drive, u32 timeout_us,
		  struct wd_reply *reply)
{
	struct wd_card *card = drive->card;
	const struct wd_host_ops *host = card->host;
	bool irq;
	u8 status;

	if (card->polling) {
		status = wd_poll(card, 0, timeout_us, &reply->busy_us);
		reply->done_us = wd_now(card);
		return status;
	}

	reply->busy_us = 0;
	do {
		s32 busy;

		irq = host->wait_irq(card, WD_IRQ_PATIENCE_US, &reply->done_us);
		if (!irq)
			reply->done_us = wd_now(card);
		status = card->relay.taken ? WD_AT_REST | WD_STATUS_DRQ :
					     wd_in(card, WD_REG_STATUS);
		busy = (s32)(reply->done_us - card->busy_since_us);
		if (busy > 0 && (irq || (status & WD_STATUS_BSY)))
			reply->busy_us = busy;
	} while ((status & WD_STATUS_BSY) && reply->busy_us <= timeout_us);

	if (irq)
		card->lost_irqs = 0;
	else if (!(status & WD_STATUS_BSY) &&
		 !host->wait_irq(card, 0, &reply->done_us))
		wd_lost_irq(drive);
	return status;
}

static u8 wd_control(const struct wd_drive *drive)
{
	return (drive->card->polling ? WD_CONTROL_MASK : 0) |
	       (drive->geometry.heads > 8 ? WD_CONTROL_HS3EN : 0);
}

static void wd_forget_setup(struct wd_card *card)
{
	unsigned int unit;

	for (unit = 0; unit < WD_NR_UNITS; unit++)
		card->drives[unit].setup = (struct wd_setup){ 0 };
	card->selected = 0;
	card->flight.drive = NULL;
}

bool wd_tf_reset(struct wd_card *card)
{
	wd_forget_setup(card);
	wd_out(card, WD_REG_CONTROL, WD_CONTROL_RST | WD_CONTROL_MASK);
	card->host->delay_us(card, WD_STALE_US);
	wd_out(card, WD_REG_CONTROL, WD_CONTROL_MASK);
	card->host->sleep_us(card, 2000);

	card->needs_reset = wd_poll(card, 0, WD_RESET_TIMEOUT_US, NULL) &
			    WD_STATUS_BSY;
	if (!card->needs_reset)
		card->diagnostic = wd_in(card, WD_REG_ERROR);
	return !card->needs_reset;
}

/*
 * The card is stuck, or out of step with us. A reset is the only safe way out:
 * words fed to a WRITE to get rid of its DRQ would end up on the disk.
 */
static enum wd_fault wd_give_up(struct wd_drive *drive)
{
	drive->timeouts++;
	drive->counters[WD_COUNT_TIMEOUTS]++;
	drive->counters[WD_COUNT_RESETS]++;
	return wd_tf_reset(drive->card) ? WD_FAULT_TIMEOUT : WD_FAULT_DEAD;
}

/* What the drive's own lines say. */
static enum wd_fault wd_drive_fault(struct wd_drive *drive, u8 status)
{
	drive->status = status & ~WD_STATUS_IDX;
	if (!(status & WD_STATUS_RDY))
		return WD_FAULT_NOT_READY;
	return status & WD_STATUS_WF ? WD_FAULT_WRITE : WD_FAULT_NONE;
}

static enum wd_fault wd_decode(struct wd_drive *drive, u8 status)
{
	/* IDNF may be left over from a retry, so what lies past the ID wins. */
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
		return wd_give_up(drive);
	fault = wd_drive_fault(drive, status);
	if (fault || !(status & WD_STATUS_ERR))
		return fault;

	error = wd_in(drive->card, WD_REG_ERROR);
	for (i = 0; i < ARRAY_SIZE(errors); i++)
		if (error & errors[i].bit)
			return errors[i].fault;
	return WD_FAULT_ABORTED;
}

/* Wait for the selected drive's heads to come to rest. */
static enum wd_fault wd_settle(struct wd_drive *drive, u32 *waited_us)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault;
	u32 waited;
	u8 status = wd_poll(card, 0, WD_FIRMWARE_TIMEOUT_US, NULL);

	/* In slices, since a drive that drops RDY meanwhile never settles. */
	for (*waited_us = 0; !(status & WD_STATUS_BSY); *waited_us += waited) {
		fault = wd_drive_fault(drive, status);
		if (fault || (status & WD_STATUS_SC))
			return fault;
		if (*waited_us > WD_SETTLE_TIMEOUT_US)
			break;
		status = wd_poll(card, WD_STATUS_SC, WD_IRQ_PATIENCE_US,
				 &waited);
	}
	return wd_give_up(drive);
}

static enum wd_fault wd_wait_idle(struct wd_drive *drive)
{
	struct wd_card *card = drive->card;

	if (card->needs_reset && !wd_tf_reset(card))
		return WD_FAULT_DEAD;
	if (wd_poll(card, 0, WD_FIRMWARE_TIMEOUT_US, NULL) &
	    (WD_STATUS_BSY | WD_STATUS_DRQ))
		return wd_give_up(drive);
	return WD_FAULT_NONE;
}

static u8 wd_precomp(const struct wd_geometry *geometry)
{
	unsigned int quarter = geometry->precomp / 4;

	return quarter < WD_PRECOMP_NEVER ? quarter : WD_PRECOMP_NEVER;
}

static void wd_select(struct wd_drive *drive, u8 head)
{
	struct wd_card *card = drive->card;

	wd_out(card, WD_REG_SDH,
	       WD_SDH_ECC_512 | drive->unit << WD_SDH_UNIT_SHIFT | head);
	if (card->selected == drive->unit)
		return;
	card->drives[card->selected].setup.restored = false;
	card->selected = drive->unit;

	/* The new drive takes a moment to put its lines on the cable. */
	card->host->delay_us(card, WD_STALE_US);
	wd_poll(card, WD_STATUS_RDY, WD_SPIN_US, NULL);
}

bool wd_tf_ready_within(struct wd_drive *drive, u32 timeout_us)
{
	u8 status = wd_poll(drive->card, WD_STATUS_RDY, timeout_us, NULL);

	return (status & (WD_STATUS_BSY | WD_STATUS_RDY)) == WD_STATUS_RDY;
}

/* Some drives hold WF until a reset, and until then not even a read works. */
void wd_tf_clear_write_fault(struct wd_drive *drive)
{
	if (wd_wait_idle(drive))
		return;
	wd_select(drive, 0);
	if (wd_in(drive->card, WD_REG_STATUS) & WD_STATUS_WF) {
		drive->counters[WD_COUNT_RESETS]++;
		wd_tf_reset(drive->card);
	}
}

enum wd_fault wd_tf_select(struct wd_drive *drive, u8 head)
{
	enum wd_fault fault = wd_wait_idle(drive);
	u32 waited_us;

	if (fault)
		return fault;
	/* One HS3EN serves both drives. */
	wd_out(drive->card, WD_REG_CONTROL, wd_control(drive));
	wd_select(drive, head);
	return wd_settle(drive, &waited_us);
}

void wd_tf_issue(struct wd_drive *drive, const struct wd_command *command)
{
	struct wd_card *card = drive->card;

	wd_out(card, WD_REG_PRECOMP, wd_precomp(&drive->geometry));
	wd_out(card, WD_REG_COUNT, command->count);
	wd_out(card, WD_REG_SECTOR, command->sector);
	wd_out(card, WD_REG_CYLINDER_LOW, command->cylinder & 0xff);
	wd_out(card, WD_REG_CYLINDER_HIGH, command->cylinder >> 8);
	wd_out(card, WD_REG_COMMAND, command->opcode);
	card->sectors_left = command->opcode == WD_CMD_FORMAT ? 1 :
								command->count;
	wd_hand_over(card);
}

enum wd_fault wd_tf_start(struct wd_drive *drive,
			  const struct wd_command *command)
{
	enum wd_fault fault = wd_tf_select(drive, command->head);

	if (!fault)
		wd_tf_issue(drive, command);
	return fault;
}

static u32 wd_timeout_us(const struct wd_drive *drive, u8 opcode)
{
	/* Code n steps every n / 2 ms, or on some cards much sooner. */
	u32 seek_us = WD_MAX_CYLINDERS * drive->geometry.step * 500;

	switch (opcode & 0xf0) {
	case WD_CMD_RESTORE:
		return WD_RESTORE_TIMEOUT_US;
	case WD_CMD_SEEK:
		return seek_us + WD_SETTLE_TIMEOUT_US;
	default:
		return seek_us + (opcode & WD_CMD_ONCE ? WD_ONCE_TIMEOUT_US :
							 WD_RETRIES_TIMEOUT_US);
	}
}

enum wd_fault wd_tf_run(struct wd_drive *drive,
			const struct wd_command *command,
			struct wd_reply *reply)
{
	u32 timeout_us = wd_timeout_us(drive, command->opcode), waited_us = 0;
	enum wd_fault fault = wd_tf_start(drive, command);

	reply->busy_us = 0;
	if (!fault)
		fault = wd_decode(drive, wd_wait(drive, timeout_us, reply));
	/* The interrupt may come with the last step pulse. */
	if (!fault)
		fault = wd_settle(drive, &waited_us);
	reply->busy_us += waited_us;
	return fault;
}

/* Four bytes, and on some RLL cards three more for as long as DRQ stays. */
static void wd_read_check_bytes(struct wd_card *card, struct wd_reply *reply)
{
	while (reply->nr_check < WD_MAX_CHECK) {
		bool owed = reply->has_data && reply->nr_check != 4;
		u8 status;

		card->host->delay_us(card, WD_STALE_US);
		wd_poll(card, 0, WD_FIRMWARE_TIMEOUT_US, NULL);
		status = wd_poll(card, WD_STATUS_DRQ,
				 owed ? WD_FIRMWARE_TIMEOUT_US : WD_SPIN_US - 1,
				 NULL);
		if (!wd_wants_data(status))
			break;
		reply->check[reply->nr_check++] = wd_in(card, WD_REG_DATA);
	}
}

/* @status came with the error; the buffer is in card->scratch. */
static enum wd_fault wd_read_failed(struct wd_drive *drive, u8 status, u8 *data,
				    struct wd_reply *reply)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault;

	/* While DRQ was set, the error register may not have shown. */
	if (wd_poll(card, 0, WD_FIRMWARE_TIMEOUT_US, NULL) & WD_STATUS_BSY)
		return wd_give_up(drive);
	fault = wd_decode(drive, status);
	reply->nr_check = 0;
	reply->has_data = fault == WD_FAULT_DATA;
	if (reply->has_data && data != card->scratch)
		memcpy(data, card->scratch, WD_SECTOR_SIZE);
	return fault;
}

/* A READ's sector has been taken from the buffer. */
static void wd_sector_taken(struct wd_card *card)
{
	/* Without a TSC the clock is slow to read, and the next command waits. */
	if (--card->sectors_left)
		wd_hand_over(card);
	else
		card->host->delay_us(card, WD_STALE_US);
}

static bool wd_status_is(struct wd_card *card, u8 status)
{
	return (wd_in(card, WD_REG_STATUS) & ~WD_STATUS_IDX) == status;
}

/*
 * On a slow CPU a wake-up and a timer tick together take most of a slot. Any
 * status but the perfect one is left for the sleeper to make sense of.
 */
void wd_card_interrupt(struct wd_card *card)
{
	struct wd_relay *relay = &card->relay;

	if (!relay->drive || !wd_status_is(card, WD_AT_REST | WD_STATUS_DRQ))
		return;
	card->host->read_data(card, relay->data);
	wd_sector_taken(card);
	relay->taken = true;

	if (card->sectors_left || !relay->next ||
	    !wd_status_is(card, WD_AT_REST))
		return;
	/* The card moves on to the next head after a track's last sector. */
	wd_select(relay->drive, relay->next->head);
	wd_tf_issue(relay->drive, relay->next);
	relay->given = true;
}

enum wd_fault wd_tf_read(struct wd_drive *drive,
			 const struct wd_command *command, u8 *data,
			 struct wd_reply *reply)
{
	u8 status = wd_wait(drive, wd_timeout_us(drive, command->opcode),
			    reply);
	bool is_long = command->opcode & WD_CMD_LONG;
	struct wd_card *card = drive->card;
	enum wd_fault fault;

	reply->has_data = card->relay.taken;
	reply->nr_check = 0;
	if (card->relay.taken)
		return card->sectors_left ? WD_FAULT_NONE : wd_wait_idle(drive);
	if (!(status & (WD_STATUS_BSY | WD_STATUS_DRQ | WD_STATUS_ERR)))
		status = wd_poll(card, WD_STATUS_DRQ | WD_STATUS_ERR,
				 WD_FIRMWARE_TIMEOUT_US, NULL);
	if (!wd_wants_data(status)) {
		fault = wd_decode(drive, status);
		return fault ? fault : wd_give_up(drive);
	}

	/* An error may offer the buffer too, with another sector's bytes. */
	reply->has_data = !(status & WD_STATUS_ERR);
	card->host->read_data(card, reply->has_data ? data : card->scratch);
	if (is_long)
		wd_read_check_bytes(card, reply);
	wd_sector_taken(card);
	if (!reply->has_data)
		return wd_read_failed(drive, status, data, reply);

	if (is_long && reply->nr_check != 4 && reply->nr_check != WD_MAX_CHECK)
		return wd_give_up(drive);
	/* A card that has more to give has missed a word, and so have we. */
	fault = card->sectors_left ? WD_FAULT_NONE : wd_wait_idle(drive);
	if (!fault && !is_long && (status & WD_STATUS_CORR))
		fault = WD_FAULT_CORR;
	return fault;
}

enum wd_fault wd_tf_relay(struct wd_drive *drive,
			  const struct wd_command *command, u8 *data,
			  const struct wd_command *next, struct wd_reply *reply)
{
	struct wd_relay *relay = &drive->card->relay;
	enum wd_fault fault;

	*relay = (struct wd_relay){ .drive = drive, .next = next };
	relay->data = data;
	fault = wd_tf_read(drive, command, data, reply);
	reply->next_given = relay->given;
	*relay = (struct wd_relay){ 0 };
	return fault;
}

enum wd_fault wd_tf_write(struct wd_drive *drive,
			  const struct wd_command *command, const u8 *data,
			  struct wd_reply *reply)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault;
	bool sent;
	u8 status;

	/* No interrupt announces the first DRQ. */
	status = wd_poll(card, WD_STATUS_DRQ | WD_STATUS_ERR,
			 WD_FIRMWARE_TIMEOUT_US, NULL);
	sent = wd_wants_data(status) && !(status & WD_STATUS_ERR);
	if (sent) {
		card->host->write_data(card, data);
		card->sectors_left--;
		wd_hand_over(card);
		status = wd_wait(drive, wd_timeout_us(drive, command->opcode),
				 reply);
	}

	/* FORMAT reports nothing, but the drive's lines still show. */
	fault = wd_decode(drive, status);
	if (!fault && (!sent || (!card->sectors_left && wd_wants_data(status))))
		return wd_give_up(drive);
	if (fault && wd_wants_data(status))
		wd_give_up(drive);
	/* That is how a card reports a write fault, whose line may be down again. */
	return fault == WD_FAULT_ABORTED && sent ? WD_FAULT_WRITE : fault;
}

/* Some cards abort an unknown command without an interrupt, so this polls. */
enum wd_fault wd_tf_identify(struct wd_drive *drive)
{
	static const struct wd_command command = {
		.opcode = WD_CMD_IDENTIFY,
		.sector = 1,
		.count = 1,
	};
	struct wd_card *card = drive->card;
	enum wd_fault fault = wd_tf_start(drive, &command);
	u8 status;

	if (fault)
		return fault;
	status = wd_poll(card, 0, WD_SETTLE_TIMEOUT_US, NULL);
	if (status & WD_STATUS_BSY)
		return wd_give_up(drive);

	drive->ide = (status & (WD_STATUS_DRQ | WD_STATUS_ERR)) ==
		     WD_STATUS_DRQ;
	if (status & WD_STATUS_DRQ) {
		card->host->read_data(card, card->scratch);
		wd_hand_over(card);
	}
	return WD_FAULT_NONE;
}

/* This tests the card alone, and needs no drive to be ready. */
enum wd_fault wd_tf_diagnose(struct wd_drive *drive)
{
	struct wd_card *card = drive->card;
	enum wd_fault fault = wd_wait_idle(drive);

	if (fault)
		return fault;
	wd_forget_setup(card);
	wd_out(card, WD_REG_SDH, WD_SDH_ECC_512);
	wd_out(card, WD_REG_COMMAND, WD_CMD_DIAGNOSE);
	wd_hand_over(card);
	if (wd_poll(card, 0, WD_RESET_TIMEOUT_US, NULL) & WD_STATUS_BSY)
		return wd_give_up(drive);
	card->diagnostic = wd_in(card, WD_REG_ERROR);
	return WD_FAULT_NONE;
}

/* An empty bus reads as all ones. */
bool wd_tf_present(struct wd_card *card)
{
	return wd_in(card, WD_REG_STATUS) != 0xff;
}

bool wd_tf_registers_work(struct wd_card *card)
{
	wd_out(card, WD_REG_SECTOR, 0x15);
	wd_out(card, WD_REG_CYLINDER_LOW, 0xa5);
	return wd_in(card, WD_REG_SECTOR) == 0x15 &&
	       wd_in(card, WD_REG_CYLINDER_LOW) == 0xa5;
}
