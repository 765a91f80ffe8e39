// SPDX-License-Identifier: GPL-2.0-only
/* Text files in every encoding give the same lines. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "core/base.h"
#include "lib/base/base.h"

#define LIMIT 1024

/* Each line and a '|', or the message. */
static const char *lines_of(const char *bytes, size_t size)
{
	static struct problem problem;
	static char all[2 * LIMIT];
	char *end = all;
	struct text text;
	int more;

	*end = '\0';
	text_from_stream(&text, fmemopen((char *)bytes, size, "r"), "f", LIMIT);
	text.owns_stream = true;
	while ((more = text_next(&text, &problem)) > 0)
		end = stpcpy(stpcpy(end, text.line), "|");
	text_close(&text);
	return more ? problem.text : all;
}

#define gives(bytes, lines) \
	assert_string_equal(lines_of(bytes, sizeof(bytes) - 1), lines)

static void line_ends(void **state)
{
	gives("a\n\nb\n", "a||b|");
	gives("a\r\n\r\nb\r\n", "a||b|");
	gives("a\r\rb", "a||b|");
	gives("a \t\r\n\r\nb\r\n\032junk\0", "a||b|");
	gives("a", "a|");
}

static void encodings(void **state)
{
	gives("\xef\xbb\xbfx\n", "x|");
	gives("\xff\xfex\0\r\0\n\0\xe9\0", "x|\xc3\xa9|");
	gives("\xfe\xff\0x\0\n\x20\xac", "x|\xe2\x82\xac|");
	gives("\xff\xfe\x3d\xd8\xbe\xdc\n\0\032", "\xf0\x9f\x92\xbe|");
	gives("\xff\xfex\0\n\0\xbe\xdcy\0",
	      "f, line 2: this UTF-16 cannot be converted; save it as UTF-8");
	gives("x\0\n\0y\0", "x|y|");
	gives("\0x\0\n\0y", "x|y|");
	gives("x\xc2\xa0y\xa0z\xe2\x80\x8b\xc3\xa0", "x y z\xc3\xa0|");
	gives("xy\nz\0",
	      "f, line 2: a zero byte: this is not a plain text file");
}

static void limit_holds_on_a_stream(void **state)
{
	char bytes[LIMIT + 1];

	memset(bytes, 'x', sizeof(bytes));
	assert_int_equal(strlen(lines_of(bytes, LIMIT)), LIMIT + 1);
	assert_string_equal(lines_of(bytes, LIMIT + 1),
			    "f is larger than the limit of 1 KiB");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(line_ends),
		cmocka_unit_test(encodings),
		cmocka_unit_test(limit_holds_on_a_stream),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
