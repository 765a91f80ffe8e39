// SPDX-License-Identifier: GPL-2.0-only
/* Any bytes as a label: what is accepted lies on the drive and has its line. */
#include <assert.h>
#include <stdint.h>

#include "lib/defects/defects.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const struct label *label, const struct wd_geometry *geometry)
{
	char order[ORDER_TEXT_SIZE];
	size_t i, next = 0;

	for (i = 0; i < label->nr_lines; i++) {
		label_order_text(&label->lines[i].order, order);
		while (next < label->defects.count &&
		       label->defects.items[next].line ==
			       label->lines[i].number)
			next++;
	}
	assert(next == label->defects.count);

	for (i = 0; geometry->cylinders && i < label->defects.count; i++) {
		const struct defect *defect = &label->defects.items[i];
		u64 slots = defect_slots(defect, geometry->sectors);

		assert(defect->cylinder < geometry->cylinders);
		assert(defect->head < geometry->heads);
		assert(defect->sector <= geometry->sectors);
		assert(slots && !(slots >> geometry->sectors));
	}
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct wd_geometry geometries[] = {
		{ 0 },
		geometry_plain(615, 4, 17),
		geometry_plain(1024, 15, 26),
	};
	const struct wd_geometry *geometry = &geometries[size % 3];
	struct problem problem;
	struct label label;
	struct text text;

	if (!size)
		return 0;
	text_from_stream(&text, fmemopen((void *)data, size, "r"), "label",
			 LABEL_MAX_BYTES);
	text.owns_stream = true;
	if (label_parse(&label, &text, geometry, &problem)) {
		assert(problem.status == STATUS_USAGE);
	} else {
		check(&label, geometry);
		label_free(&label);
	}
	text_close(&text);
	return 0;
}
