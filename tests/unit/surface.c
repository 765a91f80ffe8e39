// SPDX-License-Identifier: GPL-2.0-only
/* The surface map in a terminal and as SVG. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/surface/surface.h"

static struct surface surface;
static char output[4096];

static void start(unsigned int cylinders, unsigned int heads)
{
	struct wd_geometry geometry = geometry_plain(cylinders, heads, 17);
	struct problem problem;

	surface_free(&surface);
	assert_int_equal(surface_init(&surface, &geometry, &problem), 0);
}

/* The track is good but for its last sector. */
static void set(unsigned int cylinder, unsigned int head, u8 state)
{
	u8 states[WD_MAX_SECTORS + 1];

	memset(states, SURFACE_GOOD, sizeof(states));
	states[17] = state;
	surface_set_track(&surface, cylinder, head, states);
}

static const char *line_on(const struct terminal *terminal, unsigned int line)
{
	FILE *stream = fmemopen(output, sizeof(output), "w");

	surface_live_map(&surface).print_line(&surface, line, terminal, stream);
	fclose(stream);
	return output;
}

static void each_state_has_its_letter(void **state)
{
	const struct terminal plain = { .columns = 80 };
	unsigned int i;

	start(8, 1);
	set(0, 0, SURFACE_BAD); /* and then replaced */
	for (i = 0; i < NR_SURFACE_STATES; i++)
		set(i, 0, i);
	assert_string_equal(line_on(&plain, 1), "head  0 -=wc?Mx.      1");
	assert_int_equal(surface.totals[SURFACE_GOOD], 7 * 16 + 1);
	assert_int_equal(surface.totals[SURFACE_UNTRIED], 17 + 1);
}

/* A line that wrapped would scroll a live display away. */
static void fits_and_hides_nothing(void **state)
{
	unsigned int seed = 1, round, line;

	for (round = 0; round < 200; round++) {
		struct terminal terminal = { .columns = 32 + round };
		unsigned int cylinders = 1 + rand_r(&seed) %
						     (round % 2 ? 2048 : 90);
		const char *cell;

		start(cylinders, 2);
		set(round % 3 ? rand_r(&seed) % cylinders : cylinders - 1, 1,
		    SURFACE_BAD);
		for (line = 0; line < surface_live_map(&surface).nr_lines;
		     line++)
			assert_in_range(strlen(line_on(&terminal, line)), 1,
					terminal.columns - 1);
		cell = strchr(line_on(&terminal, 2), 'x');
		assert_non_null(cell);
		assert_null(strchr(cell + 1, 'x'));
	}
}

static void title_stays_text(void **state)
{
	FILE *stream = fmemopen(output, sizeof(output), "w");

	start(4, 1);
	set(2, 0, SURFACE_BAD);
	surface_print_svg(&surface,
			  "<a>&\033\xff\xc3\xa4\xef\xbf\xbf\xed\xa0\x80",
			  stream);
	fclose(stream);
	assert_non_null(strstr(output, ">&#60;a&#62;&#38;\\x1b\\xff\xc3\xa4?"
				       "?</text>"));
	assert_non_null(strstr(output, "head 0, cylinder 2: 1 bad, 16 good<"));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_state_has_its_letter),
		cmocka_unit_test(fits_and_hides_nothing),
		cmocka_unit_test(title_stays_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
