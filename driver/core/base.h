/* SPDX-License-Identifier: GPL-2.0-only */
/* Types and bit helpers, the same inside the kernel and outside it. */
#ifndef WD_CORE_BASE_H
#define WD_CORE_BASE_H

#include "../uapi/wd1003.h"

#ifdef __KERNEL__

#include <linux/bitops.h>
#include <linux/kernel.h>
#include <linux/string.h>

#define wd_lowest_bit(mask) ((unsigned int)__ffs64(mask))
#define wd_count_bits(mask) ((unsigned int)hweight64((u64)(mask)))

#else

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;

#define BIT(n)		    (1U << (n))
#define ARRAY_SIZE(array)   (sizeof(array) / sizeof((array)[0]))
#define wd_lowest_bit(mask) ((unsigned int)__builtin_ctzll(mask))
#define wd_count_bits(mask) ((unsigned int)__builtin_popcountll(mask))

#endif

/* The lowest sector in @mask above @sector, or 0 if there is none. */
static inline unsigned int wd_next_sector(u64 mask, unsigned int sector)
{
	mask = mask >> sector >> 1;
	return mask ? sector + 1 + wd_lowest_bit(mask) : 0;
}

#define wd_for_each_sector(sector, mask) \
	for ((sector) = 0; ((sector) = wd_next_sector(mask, sector)) != 0;)

/* Where @sector lies in the data of a track. */
static inline u8 *wd_sector_data(void *track, unsigned int sector)
{
	return (u8 *)track + (size_t)(sector - 1) * WD_SECTOR_SIZE;
}

/* When the last attempt at @sector ended, on the card's clock. */
static inline u32 wd_done_us(const struct wd_op *op, unsigned int sector)
{
	return (u32)op->start_us + op->result[sector].done_us;
}

static inline bool wd_result_good(const struct wd_result *result)
{
	return result->attempts && result->fault == WD_FAULT_NONE;
}

#endif
