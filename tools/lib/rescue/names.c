// SPDX-License-Identifier: GPL-2.0-only
/* The files of a rescue, as the output gate sees them. */
#include <unistd.h>

#include "lib/rescue/store.h"

int store_check_names(const struct store *store, const struct dev *source,
		      struct problem *problem)
{
	char *const *names = store->names;
	bool begun = !access(names[STORE_MAP], F_OK) &&
		     !access(names[STORE_IMAGE], F_OK);
	unsigned int resumed = begun ? TYPE_RESUMED : 0;
	const struct named_file files[] = {
		{ names[STORE_IMAGE], "image", TYPE_IMAGE | resumed },
		{ names[STORE_MAP], "map", TYPE_MAP | resumed },
		{ names[STORE_READINGS], "readings file", TYPE_READINGS },
		{ names[STORE_REPORT], "report", TYPE_JSON },
		{ names[STORE_SVG], "drawing", TYPE_SVG },
	};

	return dev_check_files(source, files, ARRAY_SIZE(files), problem);
}
