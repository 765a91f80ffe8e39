/* SPDX-License-Identifier: GPL-2.0-only */
/* The AT task file, as the WD1006V-MM manual and WD1002-WAH sheet give it. */
#ifndef WD_CORE_TASKFILE_H
#define WD_CORE_TASKFILE_H

#include "command.h"

/* Offsets from the card's first port */
enum wd_reg {
	WD_REG_DATA = 0,
	WD_REG_ERROR = 1,
	WD_REG_PRECOMP = 1, /* cylinder / 4 */
	WD_REG_COUNT = 2,
	WD_REG_SECTOR = 3,
	WD_REG_CYLINDER_LOW = 4,
	WD_REG_CYLINDER_HIGH = 5,
	WD_REG_SDH = 6,
	WD_REG_STATUS = 7, /* a read drops the interrupt line */
	WD_REG_COMMAND = 7,
	WD_REG_ALT_STATUS = 0x206, /* a read leaves it alone */
	WD_REG_CONTROL = 0x206,
};

#define WD_STATUS_BSY  BIT(7) /* while set, the other bits mean nothing */
#define WD_STATUS_RDY  BIT(6)
#define WD_STATUS_WF   BIT(5) /* write fault */
#define WD_STATUS_SC   BIT(4) /* seek complete */
#define WD_STATUS_DRQ  BIT(3) /* the sector buffer awaits the host */
#define WD_STATUS_CORR BIT(2) /* the card's ECC changed the data */
#define WD_STATUS_IDX  BIT(1)
#define WD_STATUS_ERR  BIT(0)

#define WD_ERROR_BBK  BIT(7) /* the ID carries the bad-block mark */
#define WD_ERROR_ECC  BIT(6)
#define WD_ERROR_IDNF BIT(4)
#define WD_ERROR_ABRT BIT(2)
#define WD_ERROR_TK0  BIT(1)
#define WD_ERROR_DAM  BIT(0)

#define WD_SDH_ECC_512	  0xa0
#define WD_SDH_UNIT_SHIFT 4

#define WD_CONTROL_HS3EN BIT(3) /* cable pin 2 selects heads 8-15 */
#define WD_CONTROL_RST	 BIT(2)
#define WD_CONTROL_MASK	 BIT(1) /* keep off the interrupt line */

#define WD_OPC_RESTORE	  0x10 /* with the step code */
#define WD_OPC_READ	  0x20
#define WD_OPC_WRITE	  0x30
#define WD_OPC_FORMAT	  0x50
#define WD_OPC_SEEK	  0x70 /* with the step code */
#define WD_OPC_DIAGNOSE	  0x90
#define WD_OPC_PARAMETERS 0x91
#define WD_OPC_IDENTIFY	  0xec /* these cards abort it; IDE disks do not */
#define WD_OPC_LONG	  BIT(1) /* READ: no correction, and the check bytes */
#define WD_OPC_ONCE	  BIT(0) /* READ, WRITE: the card's retries off */

/**
 * struct wd_host_ops - what the task file needs from the machine
 * @read: one byte from a register
 * @write: one byte to a register
 * @read_data: so many words from the data register
 * @write_data: 256 words to the data register
 * @now_us: a monotonic clock
 * @delay_us: spin for a few microseconds
 * @sleep_us: give up the CPU for at least so long
 * @wait_irq: sleep until an interrupt has come, and say when; false after the
 *	timeout. Those that come while nobody sleeps count as one, the latest.
 */
struct wd_host_ops {
	u8 (*read)(struct wd_card *card, enum wd_reg reg);
	void (*write)(struct wd_card *card, enum wd_reg reg, u8 value);
	void (*read_data)(struct wd_card *card, u8 *data,
			  unsigned int nr_words);
	void (*write_data)(struct wd_card *card, const u8 *data);
	u64 (*now_us)(struct wd_card *card);
	void (*delay_us)(struct wd_card *card, u32 us);
	void (*sleep_us)(struct wd_card *card, u32 us);
	bool (*wait_irq)(struct wd_card *card, u32 timeout_us, u32 *when_us);
};

/* The interrupt handler's work, if a READ's next sector is clean. */
struct wd_relay {
	struct wd_drive *drive; /* NULL for none */
	u8 *data; /* where the sector goes */
	const struct wd_command *next; /* to issue if that ends the READ */
	bool taken;
	bool out_of_step;
	bool issued;
};

struct wd_taskfile {
	const struct wd_host_ops *host;
	struct wd_card *card;
	bool needs_reset;
	u8 selected;
	bool holds_drq; /* it has been seen to, until a sector's last word */
	u8 lost_irqs; /* in a row */
	u8 returned_irqs; /* in a row, while polling for lack of them */
	u8 opcode; /* of the current command */
	u8 sectors_left; /* likewise */
	struct wd_relay relay;
};

/* Set up @card as one behind a task file. No port is touched. */
void wd_taskfile_init(struct wd_taskfile *tf, struct wd_card *card,
		      const struct wd_host_ops *host);

/* Reset the card, and see that it is one. Returns what is wrong, or NULL. */
const char *wd_taskfile_detect(struct wd_taskfile *tf);

/*
 * The host's interrupt handler may call this before it ends a sleep in
 * wait_irq(). It neither sleeps nor polls, and moves one sector at most.
 */
void wd_taskfile_interrupt(struct wd_taskfile *tf);

#endif
