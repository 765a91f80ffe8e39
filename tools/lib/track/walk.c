// SPDX-License-Identifier: GPL-2.0-only
/* Walking over a disk without spending long on heads that show no ID. */
#include "lib/track/track.h"

#define MAX_SKIP_LOG 6

void silence_note(struct silence *silence, unsigned int cylinder,
		  unsigned int head, bool silent)
{
	silence->cylinder[head] = cylinder;
	silence->tracks[head] = silent ? silence->tracks[head] + 1 : 0;
	silence->all_heads = silent ? silence->all_heads + 1 : 0;
}

bool silence_skips(const struct silence *silence, unsigned int cylinder,
		   unsigned int head)
{
	unsigned int count = silence->tracks[head],
		     last = silence->cylinder[head];
	unsigned int distance = cylinder > last ? cylinder - last :
						  last - cylinder;

	return count > 1 &&
	       distance <= BIT(count > MAX_SKIP_LOG ? MAX_SKIP_LOG : count - 1);
}
