// SPDX-License-Identifier: GPL-2.0-only
/* The property tables of operation codes and faults. */
#include "support/core_test.h"

static bool among(unsigned int value, u32 set)
{
	return value < 32 && (set & BIT(value));
}

static void each_code_has_its_properties(void **state)
{
	const u32 data = BIT(WD_OP_READ) | BIT(WD_OP_READ_LONG) |
			 BIT(WD_OP_WRITE);
	const u32 sectors = data | BIT(WD_OP_FORMAT);
	const u32 geometry = sectors | BIT(WD_OP_SEEK) | BIT(WD_OP_RESTORE) |
			     BIT(WD_OP_PARK);
	unsigned int code;

	for (code = 0; code <= 0xff; code++) {
		struct wd_op op = { .code = code };

		assert_int_equal(wd_op_has(&op, WD_OP_IS_KNOWN),
				 code && code < WD_NR_OP_CODES);
		assert_int_equal(wd_op_has(&op, WD_OP_MOVES_DATA),
				 among(code, data));
		assert_int_equal(wd_op_has(&op, WD_OP_NAMES_SECTORS),
				 among(code, sectors));
		assert_int_equal(wd_op_needs_geometry(&op),
				 among(code, geometry));
		assert_int_equal(wd_op_writes(&op),
				 code == WD_OP_WRITE || code == WD_OP_FORMAT);
	}
}

static void each_fault_has_a_row(void **state)
{
	unsigned int fault;

	for (fault = 0; fault < WD_NR_FAULTS; fault++) {
		assert_non_null(wd_fault_names[fault]);
		assert_non_null(wd_fault_texts[fault]);
		assert_int_equal(wd_fault_of_sector(fault) +
					 wd_fault_ends_op(fault),
				 fault != WD_FAULT_NONE);
	}
}

static void each_fault_has_its_properties(void **state)
{
	const u32 past_id = BIT(WD_FAULT_DATA) | BIT(WD_FAULT_CORR) |
			    BIT(WD_FAULT_NO_DAM) | BIT(WD_FAULT_BAD_MARK) |
			    BIT(WD_FAULT_MISMATCH);
	const u32 of_sector = past_id | BIT(WD_FAULT_NO_ID) |
			      BIT(WD_FAULT_TIMEOUT) | BIT(WD_FAULT_ABORTED);
	unsigned int fault;

	for (fault = 0; fault <= 0xff; fault++) {
		bool found = !fault || among(fault, past_id);

		assert_int_equal(wd_fault_found_id(fault), found);
		assert_int_equal(wd_fault_has(fault, WD_FAULT_SEARCHED),
				 found || fault == WD_FAULT_NO_ID);
		assert_int_equal(wd_fault_of_sector(fault),
				 among(fault, of_sector));
		assert_int_equal(wd_fault_ends_op(fault),
				 fault && !among(fault, of_sector));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_code_has_its_properties),
		cmocka_unit_test(each_fault_has_a_row),
		cmocka_unit_test(each_fault_has_its_properties),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
