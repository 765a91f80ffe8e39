// SPDX-License-Identifier: GPL-2.0-only
/* No use of the ports, however wrong, may crash the model or hang it. */
#include "support/monkey.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static const char *const cards[] = { "wd1002", "wd1003", "wd1006",
					     "wd1006-rll" };

	if (size)
		monkey_play(monkey_drive(cards[data[0] % 4]), data + 1,
			    size - 1);
	return 0;
}
