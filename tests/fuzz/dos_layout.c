// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as a small disk: its partitions are numbered and in range. */
#include <assert.h>

#include "lib/volume/volume.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

struct disk {
	const u8 *data;
	size_t nr_sectors;
};

/* The few sectors repeat, so that any link leads somewhere. */
static bool reader(void *context, u32 lba, u8 *sector)
{
	const struct disk *disk = context;

	if (disk->nr_sectors)
		memcpy(sector,
		       disk->data + lba % disk->nr_sectors * WD_SECTOR_SIZE,
		       WD_SECTOR_SIZE);
	return disk->nr_sectors;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct disk disk = { data, size / WD_SECTOR_SIZE };
	unsigned int i, heads, sectors;
	struct layout layout;

	layout_read(&layout, &(struct source){ reader, &disk });
	assert(layout.nr_partitions <= LAYOUT_MAX_PARTITIONS);
	for (i = 0; i < layout.nr_partitions; i++) {
		struct partition *partition = &layout.partitions[i];

		assert(layout_find(&layout, partition->number) == partition);
		assert(partition->start < layout_end(&layout));
		if (layout_read_bpb(partition,
				    &(struct source){ reader, &disk }))
			assert(bpb_disk_sectors(&partition->bpb));
	}
	if (layout_shape(&layout, &heads, &sectors))
		assert(heads && sectors);
	return 0;
}
