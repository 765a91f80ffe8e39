// SPDX-License-Identifier: GPL-2.0-only
/*
 * The numbers that programs built against the released uapi header rely on.
 * Add to them, and change none. The WD_NR_* counts may grow and reserved bytes
 * may get names, so neither is here.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "uapi/wd1003.h"

#include <cmocka.h>

#define assert_field(type, field, offset, size)                           \
	do {                                                              \
		assert_int_equal(offsetof(struct type, field), offset);   \
		assert_int_equal(sizeof((struct type){ 0 }.field), size); \
	} while (0)

static void ioctl_numbers(void **state)
{
	assert_int_equal(WD_IOC_MAGIC, 0xd3);
	assert_int_equal(WD_IOC_INFO, 0x8130d301);
	assert_int_equal(WD_IOC_OP, 0xc590d302);
	assert_int_equal(WD_IOC_ATTACH, 0x4018d303);
}

static void constants(void **state)
{
	assert_int_equal(WD_SECTOR_SIZE, 512);
	assert_int_equal(WD_MAX_CYLINDERS, 2048);
	assert_int_equal(WD_MAX_HEADS, 16);
	assert_int_equal(WD_MAX_SECTORS, 63);
	assert_int_equal(WD_MAX_STEP, 15);
	assert_int_equal(WD_MAX_CHECK, 7);
	assert_int_equal(WD_NO_PRECOMP, 0xffff);
	assert_int_equal(WD_SECTOR_BIT(1), 0x2);
	assert_int_equal(WD_SECTOR_BIT(63), 0x8000000000000000);
	assert_int_equal(WD_TRACK_MASK(17), 0x3fffe);
	assert_int_equal(WD_TRACK_MASK(63), 0xfffffffffffffffe);
}

static void enum_wd_op_code(void **state)
{
	assert_int_equal(WD_OP_READ, 1);
	assert_int_equal(WD_OP_READ_LONG, 2);
	assert_int_equal(WD_OP_WRITE, 3);
	assert_int_equal(WD_OP_FORMAT, 4);
	assert_int_equal(WD_OP_SEEK, 5);
	assert_int_equal(WD_OP_RESTORE, 6);
	assert_int_equal(WD_OP_PARK, 7);
	assert_int_equal(WD_OP_EXAMINE, 8);
	assert_int_equal(WD_OP_DIAGNOSE, 9);
	assert_int_equal(WD_OP_REVIVE, 10);
}

static void enum_wd_policy(void **state)
{
	assert_int_equal(WD_POLICY_DEFAULT, 0);
	assert_int_equal(WD_POLICY_GENTLE, 1);
	assert_int_equal(WD_POLICY_NORMAL, 2);
	assert_int_equal(WD_POLICY_STUBBORN, 3);
}

static void enum_wd_op_flag(void **state)
{
	assert_int_equal(WD_OP_IN_ORDER, 0x1);
	assert_int_equal(WD_OP_READ_BACK, 0x2);
	assert_int_equal(WD_OP_BLIND, 0x4);
	assert_int_equal(WD_OP_BRIEF_IRQ, 0x8);
}

static void enum_wd_grade(void **state)
{
	assert_int_equal(WD_GRADE_NONE, 0);
	assert_int_equal(WD_GRADE_UNRECOVERED, 1);
	assert_int_equal(WD_GRADE_PROBABLE, 2);
	assert_int_equal(WD_GRADE_CORRECTED, 3);
	assert_int_equal(WD_GRADE_VERIFIED, 4);
}

static void enum_wd_fault(void **state)
{
	assert_int_equal(WD_FAULT_NONE, 0);
	assert_int_equal(WD_FAULT_DATA, 1);
	assert_int_equal(WD_FAULT_CORR, 2);
	assert_int_equal(WD_FAULT_NO_ID, 3);
	assert_int_equal(WD_FAULT_NO_DAM, 4);
	assert_int_equal(WD_FAULT_BAD_MARK, 5);
	assert_int_equal(WD_FAULT_MISMATCH, 6);
	assert_int_equal(WD_FAULT_TIMEOUT, 7);
	assert_int_equal(WD_FAULT_ABORTED, 8);
	assert_int_equal(WD_FAULT_WRITE, 9);
	assert_int_equal(WD_FAULT_NO_TRACK0, 10);
	assert_int_equal(WD_FAULT_NOT_READY, 11);
	assert_int_equal(WD_FAULT_DEAD, 12);
	assert_int_equal(WD_FAULT_CYLINDER, 13);
	assert_int_equal(WD_FAULT_READ_ONLY, 14);
	assert_int_equal(WD_FAULT_INVALID, 15);
}

static void enum_wd_remedy(void **state)
{
	assert_int_equal(WD_REMEDY_RETRY, 0);
	assert_int_equal(WD_REMEDY_LONG, 1);
	assert_int_equal(WD_REMEDY_APPROACH, 2);
	assert_int_equal(WD_REMEDY_RESTORE, 3);
	assert_int_equal(WD_REMEDY_CARD_RETRIES, 4);
	assert_int_equal(WD_REMEDY_RESET, 5);
}

static void enum_wd_state(void **state)
{
	assert_int_equal(WD_STATE_UNTOUCHED, 0);
	assert_int_equal(WD_STATE_WAITING, 1);
	assert_int_equal(WD_STATE_RUNNING, 2);
	assert_int_equal(WD_STATE_DEAD, 3);
}

static void enum_wd_counter(void **state)
{
	assert_int_equal(WD_COUNT_READ, 0);
	assert_int_equal(WD_COUNT_WRITTEN, 1);
	assert_int_equal(WD_COUNT_RECOVERED, 2);
	assert_int_equal(WD_COUNT_CORRECTED, 3);
	assert_int_equal(WD_COUNT_FAILED, 4);
	assert_int_equal(WD_COUNT_RETRIES, 5);
	assert_int_equal(WD_COUNT_LONG_READS, 6);
	assert_int_equal(WD_COUNT_RESTORES, 7);
	assert_int_equal(WD_COUNT_FORMATS, 8);
	assert_int_equal(WD_COUNT_TIMEOUTS, 9);
	assert_int_equal(WD_COUNT_RESETS, 10);
	assert_int_equal(WD_COUNT_LOST_IRQS, 11);
}

static void enum_wd_info_flag(void **state)
{
	assert_int_equal(WD_INFO_READ_ONLY, 0x1);
	assert_int_equal(WD_INFO_POLLING, 0x2);
	assert_int_equal(WD_INFO_IDE, 0x4);
	assert_int_equal(WD_INFO_CACHE, 0x8);
	assert_int_equal(WD_INFO_NO_TRACK0, 0x10);
	assert_int_equal(WD_INFO_WRITE_FAULT, 0x20);
	assert_int_equal(WD_INFO_READ_BACK, 0x40);
	assert_int_equal(WD_INFO_PLANNING, 0x80);
}

static void enum_wd_attach_flag(void **state)
{
	assert_int_equal(WD_ATTACH_READ_ONLY, 0x1);
	assert_int_equal(WD_ATTACH_NO_SCAN, 0x2);
}

static void struct_wd_geometry(void **state)
{
	assert_int_equal(sizeof(struct wd_geometry), 16);
	assert_field(wd_geometry, cylinders, 0, 2);
	assert_field(wd_geometry, heads, 2, 1);
	assert_field(wd_geometry, sectors, 3, 1);
	assert_field(wd_geometry, precomp, 4, 2);
	assert_field(wd_geometry, landing, 6, 2);
	assert_field(wd_geometry, step, 8, 1);
	assert_field(wd_geometry, zero_based, 9, 1);
}

static void struct_wd_result(void **state)
{
	assert_int_equal(sizeof(struct wd_result), 20);
	assert_field(wd_result, done_us, 0, 4);
	assert_field(wd_result, attempts, 4, 1);
	assert_field(wd_result, fault, 5, 1);
	assert_field(wd_result, first_fault, 6, 1);
	assert_field(wd_result, grade, 7, 1);
	assert_field(wd_result, tried, 8, 1);
	assert_field(wd_result, burst_bits, 9, 1);
	assert_field(wd_result, has_data, 10, 1);
	assert_field(wd_result, nr_check, 11, 1);
	assert_field(wd_result, check, 12, 7);
}

static void struct_wd_op(void **state)
{
	assert_int_equal(sizeof(struct wd_op), 1408);
	assert_field(wd_op, code, 0, 1);
	assert_field(wd_op, policy, 1, 1);
	assert_field(wd_op, flags, 2, 1);
	assert_field(wd_op, max_failures, 3, 1);
	assert_field(wd_op, cylinder, 4, 2);
	assert_field(wd_op, head, 6, 1);
	assert_field(wd_op, fault, 7, 1);
	assert_field(wd_op, geometry, 8, 16);
	assert_field(wd_op, sectors, 24, 8);
	assert_field(wd_op, no_recovery, 32, 8);
	assert_field(wd_op, marks, 40, 8);
	assert_field(wd_op, order, 48, 64);
	assert_field(wd_op, start_us, 112, 8);
	assert_field(wd_op, elapsed_us, 120, 4);
	assert_field(wd_op, more_tracks, 124, 1);
	assert_field(wd_op, result, 128, 1280);
}

static void struct_wd_ioc_op(void **state)
{
	assert_int_equal(sizeof(struct wd_ioc_op), 1424);
	assert_field(wd_ioc_op, op, 0, 1408);
	assert_field(wd_ioc_op, data, 1408, 8);
	assert_field(wd_ioc_op, data_size, 1416, 4);
}

static void struct_wd_rotation(void **state)
{
	assert_int_equal(sizeof(struct wd_rotation), 80);
	assert_field(wd_rotation, revolution_us, 0, 4);
	assert_field(wd_rotation, slot_us, 4, 4);
	assert_field(wd_rotation, turnaround_us, 8, 4);
	assert_field(wd_rotation, interleave, 12, 1);
	assert_field(wd_rotation, head_skew, 13, 1);
	assert_field(wd_rotation, cylinder_skew, 14, 1);
	assert_field(wd_rotation, order, 16, 64);
}

static void struct_wd_info(void **state)
{
	assert_int_equal(sizeof(struct wd_info), 304);
	assert_field(wd_info, geometry, 0, 16);
	assert_field(wd_info, io, 16, 2);
	assert_field(wd_info, irq, 18, 1);
	assert_field(wd_info, unit, 19, 1);
	assert_field(wd_info, state, 20, 1);
	assert_field(wd_info, policy, 21, 1);
	assert_field(wd_info, status, 22, 1);
	assert_field(wd_info, diagnostic, 23, 1);
	assert_field(wd_info, flags, 24, 4);
	assert_field(wd_info, rotation, 32, 80);
	assert_field(wd_info, counters, 112, 192);
}

static void struct_wd_attach(void **state)
{
	assert_int_equal(sizeof(struct wd_attach), 24);
	assert_field(wd_attach, geometry, 0, 16);
	assert_field(wd_attach, flags, 16, 4);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(ioctl_numbers),
		cmocka_unit_test(constants),
		cmocka_unit_test(enum_wd_op_code),
		cmocka_unit_test(enum_wd_policy),
		cmocka_unit_test(enum_wd_op_flag),
		cmocka_unit_test(enum_wd_grade),
		cmocka_unit_test(enum_wd_fault),
		cmocka_unit_test(enum_wd_remedy),
		cmocka_unit_test(enum_wd_state),
		cmocka_unit_test(enum_wd_counter),
		cmocka_unit_test(enum_wd_info_flag),
		cmocka_unit_test(enum_wd_attach_flag),
		cmocka_unit_test(struct_wd_geometry),
		cmocka_unit_test(struct_wd_result),
		cmocka_unit_test(struct_wd_op),
		cmocka_unit_test(struct_wd_ioc_op),
		cmocka_unit_test(struct_wd_rotation),
		cmocka_unit_test(struct_wd_info),
		cmocka_unit_test(struct_wd_attach),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
