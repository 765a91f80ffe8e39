// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as a mapfile: what is accepted has no gap and survives a rewrite. */
#include <assert.h>
#include <stdlib.h>

#include "lib/image/mapfile.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct copy {
	struct map_writer writer;
	uint64_t end, good;
};

static int copy_block(void *context, const struct map_block *block,
		      struct problem *problem)
{
	struct copy *copy = context;

	assert(block->size && (!copy->end || block->pos == copy->end));
	mapfile_add(&copy->writer, block->pos - copy->end, MAP_UNTRIED);
	mapfile_add(&copy->writer, block->size, block->status);
	copy->end = block->pos + block->size;
	assert(copy->end <= INT64_MAX);
	if (block->status == MAP_GOOD)
		copy->good += block->size;
	return 0;
}

static int copy_comment(void *context, const char *text,
			struct problem *problem)
{
	struct copy *copy = context;

	mapfile_comment(copy->writer.stream, "%s", text);
	return 0;
}

static int rewrite(const void *data, size_t size, struct copy *copy,
		   char **text, size_t *length)
{
	const struct map_visitor visitor = { copy_block, copy_comment, copy };
	struct map_progress progress = { .status = MAP_UNTRIED };
	FILE *in = fmemopen((void *)data, size, "r");
	FILE *out = open_memstream(text, length);
	struct problem problem;
	int failed;

	mapfile_begin(&copy->writer, out, &progress);
	failed = mapfile_read(in, "map", &visitor, &progress, &problem);
	mapfile_end(&copy->writer);
	fclose(in);
	fclose(out);
	return failed;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct copy first = { 0 }, second = { 0 };
	char *once = NULL, *twice = NULL;
	size_t length;

	if (size && !rewrite(data, size, &first, &once, &length)) {
		int failed = rewrite(once, length, &second, &twice, &length);

		assert(!failed);
		assert(first.end == second.end && first.good == second.good);
	}
	free(once);
	free(twice);
	return 0;
}
