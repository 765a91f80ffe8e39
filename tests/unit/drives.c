// SPDX-License-Identifier: GPL-2.0-only
/* The drive table, and the CMOS types that point into it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "core/op.h"
#include "lib/drives/drives.h"
#include "lib/device/device.h"

static void every_row_is_sound(void **state)
{
	unsigned int real = 0, types = 0;
	size_t i;

	for (i = 0; i < nr_drive_types; i++) {
		const struct drive_type *drive = &drive_types[i];
		struct wd_geometry geometry = geometry_of_drive(drive);

		assert_null(wd_geometry_problem(&geometry));
		assert_ptr_equal(drive_find(drive->name), drive);
		assert_true(*drive->source);
		/* A landing zone past the last cylinder needs a source. */
		if (drive->defaults & DRIVE_LANDING)
			assert_int_equal(drive->landing, drive->cylinders - 1);
		assert_in_range(drive->landing, drive->cylinders - 1,
				drive->cylinders * 9 / 8);
		assert_true(drive->precomp == DRIVE_NO_PRECOMP ||
			    drive->precomp < drive->cylinders);
		assert_true(drive->sectors == MFM_SECTORS ||
			    drive->sectors == RLL_SECTORS ||
			    drive->sectors == RLL_SECTORS - 1);
		/* The guard seeks past the landing zone of each of these. */
		assert_true(!drive->reserved_from || drive->common);
		/* Only Seagate's are known to have buffered steps so early. */
		if (drive->cylinders < 400 && !drive->bios_type &&
		    strcmp(drive->maker, "Seagate") != 0)
			assert_int_equal(drive->step, 6);
		real += !drive->bios_type;
		types |= BIT(drive->bios_type);
	}
	assert_true(real >= 300);
	assert_int_equal(types, (BIT(24) - 1) & ~BIT(15));
}

static void names_are_taken_as_typed(void **state)
{
	static const char *const names[] = { "st225", "ST-225", "St 225",
					     "Seagate ST-225" };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(names); i++)
		assert_string_equal(drive_find(names[i])->name, "ST-225");
	assert_int_equal(drive_find("Type 9")->heads, 15);
	assert_int_equal(drive_find("miniscribe-3650")->cylinders, 809);
	assert_string_equal(drive_find("3053")->maker, "MiniScribe");
	assert_string_equal(drive_find("Atasi 3053")->name, "AT-3053");
	assert_string_equal(drive_find("cmi 6426")->name, "CM-6426");
	assert_null(drive_find("6426"));
	assert_null(drive_find("Cogito 912"));
	assert_null(drive_find("st-22"));
	assert_null(drive_find("st-2255"));
	assert_null(drive_find("Maxtor ST-225"));
	assert_null(drive_find("type-15"));
	assert_null(drive_find(""));
}

static void the_corrections_hold(void **state)
{
	assert_int_equal(drive_find("ST-506")->precomp, 128);
	assert_int_equal(drive_find("TM-603S")->precomp, 128);
	assert_int_equal(drive_find("RO-202")->precomp, 132);
	assert_int_equal(drive_find("RO-204")->precomp, 132);
	assert_int_equal(drive_find("ST-4038")->precomp, 300);
	assert_int_equal(drive_find("3425")->cylinders, 615);
}

static void near_names_are_suggested(void **state)
{
	static const char *const cases[][2] = {
		{ "ST-2255", "Seagate ST-225" },
		{ "SG225", "Seagate ST-225" },
		{ "Seagte ST-251", "Seagate ST-251" },
		{ "Maxtor ST-225", "Seagate ST-225" },
		{ "xt2910", "Maxtor XT-2190" },
		{ "miniscribe 3426", "MiniScribe 3425" },
		{ "94155-048", "CDC 94155-48" },
		{ "5126", "NEC D5126" },
	};
	char text[DRIVE_SUGGESTION_SIZE], name[5000];
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		if (!strstr(drive_suggest(cases[i][0], text), cases[i][1]))
			fail_msg("%s%s", cases[i][0], text);
	assert_string_equal(drive_suggest("", text), "");
	assert_string_equal(drive_suggest("barracuda", text), "");
	memset(name, 0xe9, sizeof(name) - 1);
	name[sizeof(name) - 1] = '\0';
	assert_string_equal(drive_suggest(name, text), "");
}

static void one_key_too_many_still_finds_the_drive(void **state)
{
	char text[DRIVE_SUGGESTION_SIZE], name[40];
	size_t i;

	for (i = 0; i < nr_drive_types; i += 7) {
		snprintf(name, sizeof(name), "%s#", drive_types[i].name);
		if (!strstr(drive_suggest(name, text), drive_types[i].name))
			fail_msg("%s%s", name, text);
	}
}

static const struct drive_type *from_cmos(u8 types, u8 second,
					  unsigned int unit,
					  struct problem *problem)
{
	u8 nvram[114] = { [0x12 - 14] = types, [0x1a - 14] = second };
	const struct drive_type *drive;
	FILE *file = tmpfile();
	char path[40];

	assert_int_equal(fwrite(nvram, sizeof(nvram), 1, file), 1);
	fflush(file);
	snprintf(path, sizeof(path), "/proc/self/fd/%d", fileno(file));
	drive = cmos_drive(path, unit, problem);
	fclose(file);
	return drive;
}

static void cmos_gives_only_ibm_types(void **state)
{
	struct problem problem;

	assert_string_equal(from_cmos(0x2f, 17, 0, &problem)->name, "type-2");
	assert_string_equal(from_cmos(0x2f, 17, 1, &problem)->name, "type-17");
	assert_null(from_cmos(0x2f, 47, 1, &problem));
	assert_non_null(strstr(problem.text, "type 47"));
	assert_null(from_cmos(0x20, 17, 1, &problem));
	assert_non_null(strstr(problem.text, "no type for drive 1"));
	assert_null(cmos_drive("/dev/null", 0, &problem));
	assert_non_null(strstr(problem.text, "cannot read the CMOS"));
}

static void the_holder_of_the_ports_is_named(void **state)
{
	static char ioports[] = "0000-0cf7 : PCI Bus 0000:00\n"
				"  01f0-01f7 : 0000:00:01.1\n"
				"    01f0-01f7 : ata_piix\n"
				"  0376-0376 : pata_legacy\n";
	FILE *file = fmemopen(ioports, strlen(ioports), "r");
	char name[40];

	assert_true(ports_holder(file, 0x1f0, name, sizeof(name)));
	assert_string_equal(name, "ata_piix");
	rewind(file);
	assert_true(ports_holder(file, 0x170, name, sizeof(name)));
	assert_string_equal(name, "pata_legacy");
	rewind(file);
	assert_false(ports_holder(file, 0x1e8, name, sizeof(name)));
	fclose(file);
}

static void card_lists_are_checked(void **state)
{
	static const char *const wrong[] = { "",    "1f0,",	  "1f1",
					     "60",  "-8",	  "1f0 170",
					     "496", "1f0,170,1e8" };
	struct module_options options = { 0 };
	struct problem problem;
	size_t i;

	assert_false(
		module_parse_cards("0x1F0,170h", "14,0", &options, &problem));
	assert_int_equal(options.nr_io, 2);
	assert_int_equal(options.io[1], 0x170);
	assert_int_equal(options.nr_irq, 2);
	assert_int_equal(options.irq[0], 14);
	for (i = 0; i < ARRAY_SIZE(wrong); i++)
		assert_true(
			module_parse_cards(wrong[i], NULL, &options, &problem));
	assert_true(module_parse_cards(NULL, "16", &options, &problem));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_row_is_sound),
		cmocka_unit_test(names_are_taken_as_typed),
		cmocka_unit_test(the_corrections_hold),
		cmocka_unit_test(near_names_are_suggested),
		cmocka_unit_test(one_key_too_many_still_finds_the_drive),
		cmocka_unit_test(cmos_gives_only_ibm_types),
		cmocka_unit_test(the_holder_of_the_ports_is_named),
		cmocka_unit_test(card_lists_are_checked),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
