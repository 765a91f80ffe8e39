// SPDX-License-Identifier: GPL-2.0-only
/* The mapfile reader and writer. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <cmocka.h>

#include "core/base.h"
#include "lib/image/mapfile.h"

/* Real maps, by other programs; not part of the project. */
#define SHARED_MAPS "../shared/data/mapfiles/"
#define MAX_BYTES   4096

struct tally {
	uint64_t blocks, end, good;
	char statuses[MAX_BYTES + 1]; /* of each of the first bytes */
	char comment[600]; /* the first */
	struct map_progress progress;
	struct problem problem;
};

static int count_block(void *context, const struct map_block *block,
		       struct problem *problem)
{
	struct tally *tally = context;

	if (block->status == MAP_UNSCRAPED && block->size == 13)
		return failure(problem, "unlucky");
	tally->blocks++;
	tally->end = block->pos + block->size;
	if (block->status == MAP_GOOD)
		tally->good += block->size;
	if (tally->end <= MAX_BYTES)
		memset(tally->statuses + block->pos, block->status,
		       block->size);
	return 0;
}

static int keep_comment(void *context, const char *text,
			struct problem *problem)
{
	struct tally *tally = context;

	if (!*tally->comment)
		snprintf(tally->comment, sizeof(tally->comment), "%s", text);
	return 0;
}

static int read_stream(FILE *stream, struct tally *tally)
{
	const struct map_visitor visitor = { count_block, keep_comment, tally };
	int failed;

	assert_non_null(stream);
	memset(tally, 0, sizeof(*tally));
	failed = mapfile_read(stream, "map", &visitor, &tally->progress,
			      &tally->problem);
	fclose(stream);
	return failed;
}

static int read_bytes(const char *bytes, size_t size, struct tally *tally)
{
	return read_stream(fmemopen((char *)bytes, size, "r"), tally);
}

static int read_shared(const char *name, struct tally *tally)
{
	char path[200];

	if (access(SHARED_MAPS, R_OK))
		skip();
	snprintf(path, sizeof(path), SHARED_MAPS "%s", name);
	return read_stream(fopen(path, "r"), tally);
}

static void assert_says(const struct tally *tally, const char *words)
{
	if (!strstr(tally->problem.text, words))
		fail_msg("'%s' lacks '%s'", tally->problem.text, words);
}

static void real_maps_have_their_sizes(void **state)
{
	static const struct {
		const char *name;
		uint64_t blocks, end, good;
	} maps[] = {
		{ "v1.14-stopped-copying.log", 689, 80060424192, 13350238208 },
		{ "v1.19-stopped-trimming.log", 3613, 7797997568, 7793676288 },
		{ "v1.22-finished-after-fill.map", 209, 3000592982016,
		  3000591458304 },
		{ "v1.22-stopped-scraping.map", 4, 500512768, 39000064 },
		{ "v1.23-hand-edited.map", 4, 1000204886016, 999131143680 },
		{ "v1.23-finished-clean.map", 1, 1073741824, 1073741824 },
		{ "v1.25-finished-crlf.map", 11, 640135028736, 640134983680 },
		{ "v1.25-inline-comments.map", 56, 72776, 36864 },
		{ "v1.28-stopped-copying.map", 2, 2000397795328, 684905791488 },
		{ "hddsuperclone-2.3.2-export-crlf.map", 4251, 127865454592,
		  127860301312 },
	};
	struct tally tally;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(maps); i++) {
		assert_int_equal(read_shared(maps[i].name, &tally), 0);
		assert_int_equal(tally.blocks, maps[i].blocks);
		assert_int_equal(tally.end, maps[i].end);
		assert_int_equal(tally.good, maps[i].good);
	}
}

static void real_bad_maps_get_line_and_cause(void **state)
{
	struct tally tally;

	assert_int_equal(read_shared("v1.2-no-status-line.log", &tally), -1);
	assert_says(&tally, "map, line 3: the status line is missing");
	assert_int_equal(read_shared("v1.19-hand-edited-invalid.map", &tally),
			 -1);
	assert_says(&tally, "map, line 7: the pass number must be 1 or more");
}

static void assert_is_sample(const char *bytes, size_t size)
{
	struct tally tally;

	assert_int_equal(read_bytes(bytes, size, &tally), 0);
	assert_string_equal(tally.comment, "a b");
	assert_int_equal(tally.progress.pos, 10);
	assert_int_equal(tally.progress.status, MAP_UNTRIMMED);
	assert_int_equal(tally.progress.pass, 2);
	assert_string_equal(tally.statuses, "++++++++--");
}

static void spellings_read_alike(void **state)
{
	static const char *const texts[] = {
		"# a b\n10 * 2\n0 8 +\n8 2 -\n",
		"#a b \r\n\r\n0xA * 2\r\n0 010 +\r\n0X8 0x2 -",
		"# a b\r0xa * 2\r0 8 +\r8 2 -\r",
		"\xef\xbb\xbf # a b\n\t10\t*\t2 \n0 8 + # c\n8 2 - note\n\n",
	};
	char little[100] = "\xff\xfe", big[100] = "\xfe\xff";
	size_t i;

	for (i = 0; i < ARRAY_SIZE(texts); i++)
		assert_is_sample(texts[i], strlen(texts[i]));
	for (i = 0; texts[1][i]; i++)
		little[2 + 2 * i] = big[3 + 2 * i] = texts[1][i];
	assert_is_sample(little, 2 + 2 * i);
	assert_is_sample(big, 2 + 2 * i);
}

static void mistakes_get_line_and_cause(void **state)
{
	static const char *const cases[][2] = {
		{ "hello\n", "line 1: expected a mapfile's status line" },
		{ "\xf0\x01", "line 1: this is not text" },
		{ "0 X 1\n", "line 1: the status 'X'" },
		{ "0 ? -1\n", "line 1: the pass number" },
		{ "0 ?\r\n\r\n0 8\r\n", "line 3: expected a block" },
		{ "0 ?\n0 8 F\n", "line 2: the status 'F'" },
		{ "0 ?\n0 -8 +\n", "line 2: the size '-8' is not a number" },
		{ "0 ?\n09 8 +\n", "line 2: the position '09' is not" },
		{ "0 ?\n0 8 +\n9 1 -\n", "line 3: a gap" },
		{ "0 ?\n0 8 +\n7 1 -\n", "line 3: an overlap" },
		{ "0 ?\n0 8 +\n8 0 -\n", "line 3: the block's size is 0" },
		{ "0 ?\n0 0x8000000000000000 +\n", "is too large" },
		{ "0 ?\n1 0x7fffffffffffffff +\n", "ends past 2^63" },
		{ "0 ?\n0 13 /\n", "map, line 2: unlucky" },
	};
	struct tally tally;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		assert_int_equal(read_bytes(cases[i][0], strlen(cases[i][0]),
					    &tally),
				 -1);
		assert_says(&tally, cases[i][1]);
	}
}

static void only_comments_may_be_long(void **state)
{
	struct tally tally;
	char text[2000];

	snprintf(text, sizeof(text), "# %01000d\n0 ?\n0 1 +\n", 0);
	assert_int_equal(read_bytes(text, strlen(text), &tally), 0);
	assert_int_equal(tally.good, 1);
	snprintf(text, sizeof(text), "0 ?\n0 %01000d +\n", 1);
	assert_int_equal(read_bytes(text, strlen(text), &tally), -1);
	assert_says(&tally, "line 2: longer than");
}

/* Returns how many blocks the map should have. */
static unsigned int write_random_map(FILE *stream, unsigned int seed,
				     char *statuses)
{
	const struct map_progress progress = { seed, MAP_BAD, 3 };
	unsigned int length = 0, blocks = 0, i;
	struct map_writer writer;

	mapfile_comment(stream, "%s", "one\n0 + 1");
	mapfile_begin(&writer, stream, &progress);
	for (i = 0; i < 100; i++) {
		unsigned int size = rand_r(&seed) % 3 * 4;
		char status = "?*/-+"[rand_r(&seed) % 5];

		blocks += size && (!length || statuses[length - 1] != status);
		mapfile_add(&writer, size, status);
		memset(statuses + length, status, size);
		length += size;
	}
	mapfile_end(&writer);
	return blocks;
}

static void what_is_written_reads_back_merged(void **state)
{
	unsigned int seed;

	for (seed = 0; seed < 100; seed++) {
		char statuses[MAX_BYTES] = "";
		FILE *stream = tmpfile();
		unsigned int blocks = write_random_map(stream, seed, statuses);
		struct tally tally;

		rewind(stream);
		assert_int_equal(read_stream(stream, &tally), 0);
		assert_string_equal(tally.statuses, statuses);
		assert_int_equal(tally.blocks, blocks);
		assert_int_equal(tally.progress.pos, seed);
		assert_string_equal(tally.comment, "one?0 + 1");
	}
}

static void ddrescuelog_reads_what_is_written(void **state)
{
	char statuses[MAX_BYTES] = "", path[] = "/tmp/mapfile.XXXXXX";
	struct tally tally;
	char command[100];
	FILE *stream;

	if (system("command -v ddrescuelog >/dev/null"))
		skip();
	stream = fdopen(mkstemp(path), "w");
	write_random_map(stream, 1, statuses);
	fclose(stream);
	/* Shifting by nothing makes it parse the map and print it again. */
	snprintf(command, sizeof(command), "ddrescuelog --shift %s >%s.out",
		 path, path);
	assert_int_equal(system(command), 0);
	unlink(path);
	snprintf(command, sizeof(command), "%s.out", path);
	assert_int_equal(read_stream(fopen(command, "r"), &tally), 0);
	unlink(command);
	assert_string_equal(tally.statuses, statuses);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(real_maps_have_their_sizes),
		cmocka_unit_test(real_bad_maps_get_line_and_cause),
		cmocka_unit_test(spellings_read_alike),
		cmocka_unit_test(mistakes_get_line_and_cause),
		cmocka_unit_test(only_comments_may_be_long),
		cmocka_unit_test(what_is_written_reads_back_merged),
		cmocka_unit_test(ddrescuelog_reads_what_is_written),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
