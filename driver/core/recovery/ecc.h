/* SPDX-License-Identifier: GPL-2.0-only */
/* The cards' data codes: check a raw sector, and find a single burst in it. */
#ifndef WD_CORE_ECC_H
#define WD_CORE_ECC_H

#include "../base.h"

/* The longest bursts that earn the grades corrected and probable. */
#define WD_SPAN_CORRECTED 5
#define WD_SPAN_PROBABLE  11

enum wd_code {
	WD_CODE_MFM, /* 32 bits */
	WD_CODE_RLL, /* 56 bits */
	WD_CODE_RLL_CUT, /* the first 32 of those: they check, but cannot fix */
};

/* A raw sector is its data, and straight after that its check bytes. */
#define WD_RAW_SIZE (WD_SECTOR_SIZE + WD_MAX_CHECK)

/* A run of wrong bits in a raw sector. */
struct wd_burst {
	u16 last_bit; /* the last wrong one; bit 0 is the top bit of byte 0 */
	u16 bits; /* from the first wrong one to the last */
	u64 pattern; /* which are wrong; its lowest bit stands for @last_bit */
};

/* The code behind @nr_check bytes from a track of @sectors sectors. */
enum wd_code wd_ecc_code(unsigned int nr_check, unsigned int sectors);
unsigned int wd_ecc_size(enum wd_code code);
/* A bit for each term, the highest included. */
u64 wd_ecc_polynomial(enum wd_code code);

/* Whether @check goes with @data in any of the codes. */
bool wd_ecc_matches(const u8 *data, const u8 *check, unsigned int nr_check);

/* Zero if the check bytes of @raw match its data. */
u64 wd_ecc_syndrome(enum wd_code code, const u8 *raw);
bool wd_ecc_find_burst(enum wd_code code, u64 syndrome, unsigned int span,
		       struct wd_burst *burst);
void wd_ecc_fix(u8 *raw, const struct wd_burst *burst);

#endif
