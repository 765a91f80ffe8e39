// SPDX-License-Identifier: GPL-2.0-only
/* How many sectors the model moves in a second of processor time. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "support/bios.h"

#define CYLINDERS 615
#define SECTORS	  (4 * 17)

static double sectors_a_second(uint8_t opcode)
{
	clock_t start = clock();

	for (unsigned int cylinder = 0; cylinder < CYLINDERS; cylinder++)
		assert_int_equal(bios_run(opcode, cylinder, 0, 1, SECTORS), 0);
	return (double)CYLINDERS * SECTORS * CLOCKS_PER_SEC /
	       (double)(clock() - start);
}

int main(void)
{
	static const char *const cards[] = { "wd1003", "wd1006" };

	puts("| Card | Sectors written a second | Read | Verified |\n|---|---|---|---|");
	for (int i = 0; i < 2; i++) {
		bios_start(.drive = "ST-225", .card = cards[i]);
		printf("| %s | %.0f", cards[i], sectors_a_second(WRITE));
		printf(" | %.0f", sectors_a_second(READ));
		printf(" | %.0f |\n", sectors_a_second(VERIFY));
	}
	return bios_end(NULL) ? EXIT_FAILURE : EXIT_SUCCESS;
}
