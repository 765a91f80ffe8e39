// SPDX-License-Identifier: GPL-2.0-only
/*
 * The cards' data codes. Both shift the top bit first, start from all ones,
 * and cover the data mark A1 F8 as well as the data. Only damaged sectors come
 * here, at one a revolution, so a table for four bits at a time is enough.
 */
#include "ecc.h"

/* At 5 Mbit/s no more than this fit on a track. */
#define WD_MFM_MAX_SECTORS 18

struct wd_polynomial {
	u64 terms; /* without the highest */
	unsigned int degree;
};

static const struct wd_polynomial wd_polynomials[] = {
	[WD_CODE_MFM] = { 0x140a0445, 32 },
	[WD_CODE_RLL] = { 0x140a0445000101, 56 },
	[WD_CODE_RLL_CUT] = { 0x140a0445000101, 56 },
};

enum wd_code wd_ecc_code(unsigned int nr_check, unsigned int sectors)
{
	if (nr_check == WD_MAX_CHECK)
		return WD_CODE_RLL;
	return sectors > WD_MFM_MAX_SECTORS ? WD_CODE_RLL_CUT : WD_CODE_MFM;
}

unsigned int wd_ecc_size(enum wd_code code)
{
	return code == WD_CODE_RLL ? WD_MAX_CHECK : 4;
}

u64 wd_ecc_polynomial(enum wd_code code)
{
	return wd_polynomials[code].terms | 1ULL << wd_polynomials[code].degree;
}

/* The register is kept at the top of 64 bits, whatever its length. */
static u64 wd_ecc_feed(const u64 *table, u64 reg, const u8 *bytes,
		       unsigned int count)
{
	while (count--) {
		reg ^= (u64)*bytes++ << 56;
		reg = reg << 4 ^ table[reg >> 60];
		reg = reg << 4 ^ table[reg >> 60];
	}
	return reg;
}

static u64 wd_ecc_compare(enum wd_code code, const u8 *data, const u8 *check)
{
	static const u8 mark[] = { 0xa1, 0xf8 };
	const struct wd_polynomial *poly = &wd_polynomials[code];
	unsigned int size = wd_ecc_size(code), unused = 64 - poly->degree, i;
	u64 table[16], reg, stored = 0;

	table[0] = 0;
	for (i = 1; i < ARRAY_SIZE(table); i++) {
		reg = table[i / 2];
		table[i] = reg << 1;
		if ((reg >> 63) != (i & 1))
			table[i] ^= poly->terms << unused;
	}

	reg = wd_ecc_feed(table, ~0ULL << unused, mark, sizeof(mark));
	reg = wd_ecc_feed(table, reg, data, WD_SECTOR_SIZE);
	for (i = 0; i < size; i++)
		stored = stored << 8 | check[i];
	return reg >> (64 - 8 * size) ^ stored;
}

bool wd_ecc_matches(const u8 *data, const u8 *check, unsigned int nr_check)
{
	if (nr_check == WD_MAX_CHECK)
		return !wd_ecc_compare(WD_CODE_RLL, data, check);
	return !wd_ecc_compare(WD_CODE_MFM, data, check) ||
	       !wd_ecc_compare(WD_CODE_RLL_CUT, data, check);
}

u64 wd_ecc_syndrome(enum wd_code code, const u8 *raw)
{
	return wd_ecc_compare(code, raw, raw + WD_SECTOR_SIZE);
}

/*
 * The syndrome is the error pattern modulo the polynomial. A burst that ends n
 * bits before the end of the sector thus shows itself, in the low bits, once
 * the syndrome has been divided by x that many times.
 */
bool wd_ecc_find_burst(enum wd_code code, u64 syndrome, unsigned int span,
		       struct wd_burst *burst)
{
	const struct wd_polynomial *poly = &wd_polynomials[code];
	u64 reduce = wd_ecc_polynomial(code) >> 1;
	unsigned int left = WD_SECTOR_SIZE * 8 + poly->degree, bits = 0;

	if (code == WD_CODE_RLL_CUT)
		return false;

	for (; left; left--) {
		if (!(syndrome & 1))
			syndrome >>= 1;
		else if (syndrome >= 1ULL << span)
			syndrome = syndrome >> 1 ^ reduce;
		else
			break;
	}
	while (syndrome >> bits)
		bits++;
	if (!left || bits > left)
		return false;

	burst->last_bit = left - 1;
	burst->bits = bits;
	burst->pattern = syndrome;
	return true;
}

void wd_ecc_fix(u8 *raw, const struct wd_burst *burst)
{
	unsigned int i;

	for (i = 0; i < burst->bits; i++) {
		unsigned int bit = burst->last_bit - i;

		if (burst->pattern >> i & 1)
			raw[bit / 8] ^= 0x80 >> bit % 8;
	}
}
