// SPDX-License-Identifier: GPL-2.0-only
/* The sectors that a job has marked, and the files that they are in. */
#include <stdlib.h>

#include "lib/rewrite/rewrite.h"
#include "lib/volume/volume.h"

static void note_owner(void *context, unsigned int index,
		       const struct volume *volume, const struct file *file)
{
	struct new_mark *mark = &((struct new_marks *)context)->items[index];

	if (mark->owned)
		return;
	mark->owned = true;
	mark->partition = volume->partition->number;
	mark->path = file->path ? strdup(file->path) : NULL;
}

void new_marks_find(struct rewriter *rewriter, struct new_marks *marks)
{
	const struct wd_geometry *geometry = &rewriter->disk->geometry;
	struct problem ignored; /* that of the job itself must stand */
	struct locator locator = { .disk = rewriter->disk,
				   .problem = &ignored };
	struct located_reader located = {
		.reader = { .disk = rewriter->disk, .problem = &ignored },
		.locator = &locator,
	};
	const struct source source = { located_read_sector, &located };
	unsigned int track, sector;
	u32 lbas[MAX_NEW_MARKS];
	struct layout layout;

	marks->count = 0;
	for (track = 0; track < geometry->cylinders * geometry->heads + 0U;
	     track++) {
		wd_for_each_sector(sector, rewriter->tracks[track].new_marks) {
			if (marks->count == MAX_NEW_MARKS)
				break;
			lbas[marks->count] = track * geometry->sectors +
					     sector - 1;
			marks->items[marks->count] = (struct new_mark){
				.at = geometry_chs(geometry,
						   lbas[marks->count]),
			};
			marks->count++;
		}
	}
	if (!marks->count)
		return;
	layout_read(&layout, &source);
	layout_search(&layout, geometry, &source);
	volumes_find_owners(&layout, &source, lbas, marks->count, note_owner,
			    marks);
}

void new_marks_free(struct new_marks *marks)
{
	while (marks->count)
		free(marks->items[--marks->count].path);
}
