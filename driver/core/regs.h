/* SPDX-License-Identifier: GPL-2.0-only */
/* The task file, as the WD1006V-MM manual and the WD1002-WAH sheet give it. */
#ifndef WD_CORE_REGS_H
#define WD_CORE_REGS_H

#include "base.h"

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

#define WD_CMD_RESTORE	  0x10 /* with the step code */
#define WD_CMD_READ	  0x20
#define WD_CMD_WRITE	  0x30
#define WD_CMD_FORMAT	  0x50
#define WD_CMD_SEEK	  0x70 /* with the step code */
#define WD_CMD_DIAGNOSE	  0x90
#define WD_CMD_PARAMETERS 0x91
#define WD_CMD_IDENTIFY	  0xec /* these cards abort it; IDE disks do not */
#define WD_CMD_LONG	  BIT(1) /* READ: no correction, and the check bytes */
#define WD_CMD_ONCE	  BIT(0) /* READ, WRITE: the card's retries off */

#define WD_PRECOMP_NEVER 0xff
#define WD_FORMAT_MARK	 0x80

#endif
