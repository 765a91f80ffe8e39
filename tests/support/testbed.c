// SPDX-License-Identifier: GPL-2.0-only
/* The core on a model card whose drives live in temporary files. */
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/op.h"
#include "lib/drives/drives.h"
#include "support/testbed.h"

#define TURN_NS (1e9 / 60)

static void __attribute__((noreturn)) broken(const char *text)
{
	fprintf(stderr, "testbed: %s\n", text);
	abort();
}

u32 dice(u64 *state, u32 limit)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state >> 32) * limit >> 32;
}

void dice_fill(u64 *state, u8 *bytes, size_t count)
{
	while (count--)
		*bytes++ = dice(state, 256);
}

static void make_drive(char *path, const struct wdsim_options *options)
{
	struct wdsim_error error;
	int fd = mkstemp(path);

	if (fd < 0)
		broken("cannot make a temporary file");
	close(fd);
	if (wdsim_create(path, options, &error))
		broken(error.text);
}

struct testbed *testbed_open(const struct wdsim_options *first,
			     const struct wdsim_options *second)
{
	char names[WD_NR_UNITS][32] = { "/tmp/testbed.XXXXXX",
					"/tmp/testbed.XXXXXX" };
	const char *paths[WD_NR_UNITS] = { names[0], second ? names[1] : NULL };
	struct testbed *bed = calloc(1, sizeof(*bed));
	struct problem problem;
	unsigned int unit;

	make_drive(names[0], first);
	if (second)
		make_drive(names[1], second);
	if (!bed || sim_host_open(&bed->host, paths, &problem))
		broken(bed ? problem.text : "out of memory");

	for (unit = 0; unit < WD_NR_UNITS && paths[unit]; unit++) {
		struct wdsim_geometry size =
			wdsim_geometry(testbed_disk(bed, unit));

		bed->geometries[unit] = geometry_plain(size.cylinders,
						       size.heads,
						       size.sectors);
		unlink(paths[unit]);
	}
	return bed;
}

void testbed_close(struct testbed *bed)
{
	char text[WDSIM_VIOLATION_BYTES];

	if (wdsim_violation(testbed_disk(bed, 0), 0, text))
		broken(text);
	sim_host_close(&bed->host);
	free(bed);
}

void testbed_faults(struct testbed *bed, unsigned int unit, const char *format,
		    ...)
{
	struct wdsim_error error;
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	if (wdsim_add_faults(testbed_disk(bed, unit), text, &error))
		broken(error.text);
}

struct wdsim *testbed_disk(struct testbed *bed, unsigned int unit)
{
	return sim_disk(bed->host.sim, unit);
}

const struct wdsim_counters *testbed_counters(struct testbed *bed,
					      unsigned int unit)
{
	return wdsim_counters(testbed_disk(bed, unit));
}

double testbed_turns(const struct testbed *bed)
{
	return (double)bed->host.now_ns / TURN_NS;
}

void testbed_fill(struct testbed *bed, unsigned int unit,
		  unsigned int cylinders)
{
	const struct wd_geometry *geometry = &bed->geometries[unit];
	u32 lba, end = cylinders * geometry->heads * geometry->sectors;
	u8 data[WD_SECTOR_SIZE];
	u64 seed = unit + 1;

	for (lba = 0; lba < end; lba++) {
		struct chs at = geometry_chs(geometry, lba);

		dice_fill(&seed, data, sizeof(data));
		if (!wdsim_put_data(testbed_disk(bed, unit), at.cylinder,
				    at.head, at.sector, data))
			broken("no such sector to fill");
	}
}

enum wd_fault testbed_run(struct testbed *bed, unsigned int unit,
			  const struct wd_op *op)
{
	bed->op = *op;
	if (!op->geometry.cylinders)
		bed->op.geometry = bed->geometries[unit];
	while (wd_execute(&bed->host.card.drives[unit], &bed->op, bed->track) ==
	       WD_FAULT_NOT_READY)
		sim_host_pass_us(&bed->host, 100000);
	return bed->op.fault;
}

bool testbed_is_true(struct testbed *bed, unsigned int unit,
		     unsigned int sector)
{
	u8 data[WD_SECTOR_SIZE];

	return wdsim_true_data(testbed_disk(bed, unit), bed->op.cylinder,
			       bed->op.head, sector, data) &&
	       !memcmp(data, wd_sector_data(bed->track, sector), sizeof(data));
}
