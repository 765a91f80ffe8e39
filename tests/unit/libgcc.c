// SPDX-License-Identifier: GPL-2.0-only
/*
 * The 486 build's 64-bit arithmetic, against this CPU's own.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* NOLINTNEXTLINE(bugprone-suspicious-include): no host library holds it */
#include "toolchain/i486/libgcc.c"

#define ROUNDS 100000

/* Of any width, so that both ways of dividing are taken. */
static uint64_t random_number(void)
{
	uint64_t bits = (uint64_t)mrand48() << 32 | (uint32_t)mrand48();

	return bits >> lrand48() % 64;
}

static void division_agrees(void **state)
{
	(void)state;
	srand48(1);
	for (int i = 0; i < ROUNDS; i++) {
		uint64_t a = random_number(), b = random_number();
		int64_t x = (int64_t)(i & 1 ? a : -a);
		int64_t y = (int64_t)(i & 2 ? b : -b);

		if (!b)
			continue;
		assert_int_equal(__udivdi3(a, b), a / b);
		assert_int_equal(__umoddi3(a, b), a % b);
		assert_int_equal(__divdi3(x, y), x / y);
		assert_int_equal(__moddi3(x, y), x % y);
	}
}

static void bit_counts_agree(void **state)
{
	(void)state;
	srand48(2);
	for (int i = 0; i < ROUNDS; i++) {
		uint64_t value = random_number() << i % 64;

		assert_int_equal(__popcountdi2(value),
				 __builtin_popcountll(value));
		assert_int_equal(__ffsdi2(value),
				 __builtin_ffsll((long long)value));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(division_agrees),
		cmocka_unit_test(bit_counts_agree),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
