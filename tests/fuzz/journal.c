// SPDX-License-Identifier: GPL-2.0-only
/* A journal header that is accepted names a real track and a whole table. */
#include <assert.h>
#include <stdint.h>

#include "lib/base/base.h"
#include "lib/rewrite/journal.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const size_t summed = JOURNAL_HEADER_SIZE - 4;
	u8 header[JOURNAL_HEADER_SIZE] = { 0 };
	const struct wd_geometry *geometry;
	struct journal_record record;

	/* The sum would keep the fuzzer from all that lies behind it. */
	memcpy(header, data, size < summed ? size : summed);
	put_le32(header + summed, journal_crc(header, summed));
	if (journal_decode(header, &record))
		return 0;

	geometry = &record.geometry;
	assert(record.track < geometry->cylinders * geometry->heads + 0U);
	assert(!record.pending ||
	       sectors_in_slots(record.order, geometry->sectors, -1) ==
		       WD_TRACK_MASK(geometry->sectors));
	journal_encode(&record, header);
	assert(!journal_decode(header, &record));
	return 0;
}
