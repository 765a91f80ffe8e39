// SPDX-License-Identifier: GPL-2.0-only
/* What a bad line does to bytes. */
#include "support/noise.h"

u32 noise_random(struct noise *noise)
{
	u32 x = noise->state += 0x9e3779b9;

	x = (x ^ x >> 16) * 0x85ebca6b;
	x = (x ^ x >> 13) * 0xc2b2ae35;
	return x ^ x >> 16;
}

static bool strikes(struct noise *noise, u32 every)
{
	if (!every || noise_random(noise) % every)
		return false;
	noise->faults++;
	return true;
}

static size_t replay(const struct noise *noise, u8 *out)
{
	size_t i, kept = noise->count < NOISE_HISTORY ? noise->count :
							NOISE_HISTORY;

	for (i = 0; i < kept; i++)
		out[i] = noise->history[(noise->count - kept + i) %
					NOISE_HISTORY];
	return kept;
}

size_t noise_pass(struct noise *noise, u8 byte, u8 out[NOISE_MAX_OUT])
{
	noise->history[noise->count++ % NOISE_HISTORY] = byte;
	out[0] = out[1] = byte;
	if (strikes(noise, noise->replay_every))
		return 1 + replay(noise, out + 1);
	if (!strikes(noise, noise->fault_every))
		return 1;

	switch (noise_random(noise) % 3) {
	case 0:
		return 0;
	case 1:
		return 2;
	default:
		out[0] ^= 1 + noise_random(noise) % 255;
		return 1;
	}
}
