// SPDX-License-Identifier: GPL-2.0-only
/* The model's check bytes against real disks, and its corrections. */
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/ecc.h"
#include "support/bios.h"

#define TRACKS "../shared/data/tracks/*.sectors.txt"

static void read_long_gives_the_check_bytes_of_real_disks(void **state)
{
	(void)state;
	bios_start();
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	assert_int_equal(bios.check_bytes, 4);
	assert_memory_equal(bios.data + 512, "\x15\xcf\xe3\xa9", 4);

	bios_start(.card = "wd1006-rll");
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	assert_int_equal(bios.check_bytes, 7);
	assert_memory_equal(bios.data + 512, "\xda\x40\x9d\xe5\x90\xbc\x21", 7);
	bios_set("long-bytes=4");
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	assert_int_equal(bios.check_bytes, 4);
}

static void write_long_can_plant_a_miscorrection(void **state)
{
	(void)state;
	bios_start();
	assert_int_equal(bios_run(READ | LONG, 0, 0, 1, 1), 0);
	bios.data[13] = 0x0f;
	bios.data[14] = 0x2c;
	bios.data[15] = 0xa1;
	assert_int_equal(bios_run(WRITE | LONG, 0, 0, 1, 1), 0);
	assert_int_equal(bios_run(READ, 0, 0, 1, 1), 0);
	assert_true(bios.corrected);
	assert_int_equal(bios.data[13], 0x0f);
	assert_int_equal(bios.data[445], 0xe0);
}

static void correct_burst(unsigned int nr_check, unsigned int start,
			  unsigned int burst)
{
	uint8_t good[512 + MAX_CHECK_BYTES] = { 1, 2, 3 }, field[sizeof(good)];

	sim_ecc_append(good, nr_check);
	memcpy(field, good, sizeof(good));
	for (unsigned int bit = start; burst && bit < 8 * (512 + nr_check);
	     bit++, burst >>= 1)
		field[bit / 8] ^= (burst & 1) << (7 - bit % 8);
	assert_true(sim_ecc_correct(field, nr_check,
				    sim_ecc_syndrome(field, nr_check), 5));
	assert_memory_equal(field, good, sizeof(good));
}

static void short_bursts_are_corrected_at_every_bit(void **state)
{
	(void)state;
	for (unsigned int nr_check = 4; nr_check <= 7; nr_check += 3)
		for (unsigned int bit = 0; bit < 8 * (512 + nr_check); bit++)
			correct_burst(nr_check, bit, (2 * bit + 1) % 32);
}

static size_t unhex(const char *text, uint8_t *bytes)
{
	size_t count = strlen(text) / 2;

	for (size_t i = 0; i < count; i++) {
		char pair[3] = { text[2 * i], text[2 * i + 1], '\0' };

		bytes[i] = strtoul(pair, NULL, 16);
	}
	return count;
}

static void check_track(const char *path, unsigned int *clean,
			unsigned int *repaired)
{
	char line[1200], data[1025], check[15];
	FILE *file = fopen(path, "r");

	assert_non_null(file);
	while (fgets(line, sizeof(line), file)) {
		uint8_t field[512 + MAX_CHECK_BYTES];
		unsigned int nr_check;
		uint64_t syndrome;

		if (*line == '#' ||
		    sscanf(line, "%*s %*s %*s %1024s %14s", data, check) != 2)
			continue;
		assert_int_equal(unhex(data, field), 512);
		nr_check = unhex(check, field + 512);
		syndrome = sim_ecc_syndrome(field, nr_check);
		if (!syndrome)
			++*clean;
		else if (sim_ecc_correct(field, nr_check, syndrome, 5) &&
			 field[360] == 0xaa)
			++*repaired;
	}
	fclose(file);
}

static void captured_tracks_check_out(void **state)
{
	unsigned int clean = 0, repaired = 0;
	glob_t found;

	(void)state;
	if (glob(TRACKS, 0, NULL, &found)) {
		print_message("needs the outside data " TRACKS "\n");
		skip();
	}
	for (size_t i = 0; i < found.gl_pathc; i++)
		check_track(found.gl_pathv[i], &clean, &repaired);
	globfree(&found);
	assert_int_equal(clean, 162);
	assert_int_equal(repaired, 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		bios_test(read_long_gives_the_check_bytes_of_real_disks),
		bios_test(write_long_can_plant_a_miscorrection),
		bios_test(short_bursts_are_corrected_at_every_bit),
		bios_test(captured_tracks_check_out),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
