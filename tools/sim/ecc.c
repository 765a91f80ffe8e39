// SPDX-License-Identifier: GPL-2.0-only
/* The 32-bit code of the MFM cards and the 56-bit code of the RLL cards. */
#include "sim/ecc.h"
#include "sim/wdsim.h"

/* With the top term, as division by x needs it. */
static uint64_t generator(unsigned int nr_check)
{
	return nr_check == 4 ? 0x1140a0445ULL : 0x1140a0445000101ULL;
}

static unsigned int unused_bits(unsigned int nr_check)
{
	return nr_check == 4 ? 64 - 32 : 64 - 56;
}

/* The register sits at the top of 64 bits, so one loop serves both widths. */
static const uint64_t *byte_table(unsigned int nr_check)
{
	static uint64_t tables[2][256];
	uint64_t *table = tables[nr_check != 4];
	uint64_t taps = generator(nr_check) << unused_bits(nr_check);

	if (table[255])
		return table;
	for (unsigned int byte = 0; byte < 256; byte++) {
		uint64_t reg = (uint64_t)byte << 56;

		for (int bit = 0; bit < 8; bit++)
			reg = reg << 1 ^ (reg >> 63 ? taps : 0);
		table[byte] = reg;
	}
	return table;
}

static uint64_t check_value(const uint8_t *data, unsigned int nr_check)
{
	const uint64_t *table = byte_table(nr_check);
	uint64_t reg = UINT64_MAX << unused_bits(nr_check);

	/* The code covers the data mark too. */
	reg = reg << 8 ^ table[reg >> 56 ^ 0xa1];
	reg = reg << 8 ^ table[reg >> 56 ^ 0xf8];
	for (unsigned int i = 0; i < WDSIM_SECTOR_BYTES; i++)
		reg = reg << 8 ^ table[reg >> 56 ^ data[i]];
	return reg >> unused_bits(nr_check);
}

void sim_ecc_append(uint8_t *field, unsigned int nr_check)
{
	uint64_t check = check_value(field, nr_check);

	for (unsigned int i = nr_check; i--; check >>= 8)
		field[WDSIM_SECTOR_BYTES + i] = (uint8_t)check;
}

uint64_t sim_ecc_syndrome(const uint8_t *field, unsigned int nr_check)
{
	uint64_t stored = 0;

	for (unsigned int i = 0; i < nr_check; i++)
		stored = stored << 8 | field[WDSIM_SECTOR_BYTES + i];
	return stored ^ check_value(field, nr_check);
}

/*
 * Error trapping: the syndrome is the error modulo the generator, so each
 * division by x moves the error one bit nearer to the end of the field. When it
 * gets there, the register holds the burst itself. Longer damage can look the
 * same, and is then made worse, as on the chip.
 */
bool sim_ecc_correct(uint8_t *field, unsigned int nr_check, uint64_t syndrome,
		     unsigned int span)
{
	uint64_t taps = generator(nr_check);
	int bit = 8 * (int)(WDSIM_SECTOR_BYTES + nr_check) - 1;

	while (bit >= 0 && (syndrome >> span || !(syndrome & 1))) {
		syndrome = (syndrome ^ (syndrome & 1 ? taps : 0)) >> 1;
		bit--;
	}
	if (bit < 0 || (bit < 63 && syndrome >> (bit + 1)))
		return false;
	for (; syndrome; syndrome >>= 1, bit--)
		field[bit / 8] ^= (syndrome & 1) << (7 - bit % 8);
	return true;
}
