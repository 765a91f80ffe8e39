/* SPDX-License-Identifier: GPL-2.0-only */
/* The check bytes of a data field, and the chip's way of correcting by them. */
#ifndef SIM_ECC_H
#define SIM_ECC_H

#include <stdbool.h>
#include <stdint.h>

#define MAX_CHECK_BYTES 7

/*
 * A @field is 512 bytes of data followed by @nr_check check bytes: 4 for MFM
 * and 7 for RLL.
 */
void sim_ecc_append(uint8_t *field, unsigned int nr_check);
uint64_t sim_ecc_syndrome(const uint8_t *field, unsigned int nr_check);

/* Undo the one burst of at most @span bits that explains @syndrome, if any. */
bool sim_ecc_correct(uint8_t *field, unsigned int nr_check, uint64_t syndrome,
		     unsigned int span);

#endif
