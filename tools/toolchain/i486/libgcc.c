// SPDX-License-Identifier: GPL-2.0-only
/*
 * The 64-bit arithmetic for which gcc calls its library on a 32-bit CPU.
 * Debian's libgcc is built for the i686, and a 486 stops at its first CMOV.
 */
#include <stdint.h>

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *rest);
int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *rest);
uint64_t __udivdi3(uint64_t dividend, uint64_t divisor);
uint64_t __umoddi3(uint64_t dividend, uint64_t divisor);
int64_t __divdi3(int64_t dividend, int64_t divisor);
int64_t __moddi3(int64_t dividend, int64_t divisor);
int __popcountsi2(uint32_t value);
int __popcountdi2(uint64_t value);
int __ctzdi2(uint64_t value);
int __ffsdi2(uint64_t value);

/* The usual case, which the CPU does in two steps. */
static uint64_t divide_by_word(uint64_t dividend, uint32_t divisor,
			       uint64_t *rest)
{
	uint32_t high = dividend >> 32;
	uint32_t carry = high % divisor;
	uint32_t low = dividend;

	asm("divl %2" : "+a"(low), "+d"(carry) : "rm"(divisor) : "cc");
	*rest = carry;
	return (uint64_t)(high / divisor) << 32 | low;
}

uint64_t __udivmoddi4(uint64_t dividend, uint64_t divisor, uint64_t *rest)
{
	uint64_t quotient = 0;

	if (divisor <= UINT32_MAX)
		return divide_by_word(dividend, divisor, rest);

	for (int shift = __builtin_clz(divisor >> 32); shift >= 0; shift--) {
		quotient <<= 1;
		if (dividend >= divisor << shift) {
			dividend -= divisor << shift;
			quotient |= 1;
		}
	}
	*rest = dividend;
	return quotient;
}

static uint64_t negate_if(int condition, uint64_t value)
{
	return condition ? -value : value;
}

int64_t __divmoddi4(int64_t dividend, int64_t divisor, int64_t *rest)
{
	uint64_t quotient, size;

	quotient = __udivmoddi4(negate_if(dividend < 0, dividend),
				negate_if(divisor < 0, divisor), &size);
	*rest = (int64_t)negate_if(dividend < 0, size);
	return (int64_t)negate_if((dividend < 0) != (divisor < 0), quotient);
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor)
{
	uint64_t rest;

	return __udivmoddi4(dividend, divisor, &rest);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor)
{
	uint64_t rest;

	__udivmoddi4(dividend, divisor, &rest);
	return rest;
}

int64_t __divdi3(int64_t dividend, int64_t divisor)
{
	int64_t rest;

	return __divmoddi4(dividend, divisor, &rest);
}

int64_t __moddi3(int64_t dividend, int64_t divisor)
{
	int64_t rest;

	__divmoddi4(dividend, divisor, &rest);
	return rest;
}

int __popcountsi2(uint32_t value)
{
	value -= value >> 1 & 0x55555555;
	value = (value & 0x33333333) + (value >> 2 & 0x33333333);
	value = (value + (value >> 4)) & 0x0f0f0f0f;
	return (int)(value * 0x01010101 >> 24);
}

int __popcountdi2(uint64_t value)
{
	return __popcountsi2(value) + __popcountsi2(value >> 32);
}

int __ctzdi2(uint64_t value)
{
	uint32_t low = value;

	return low ? __builtin_ctz(low) : 32 + __builtin_ctz(value >> 32);
}

int __ffsdi2(uint64_t value)
{
	return value ? __ctzdi2(value) + 1 : 0;
}

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */
