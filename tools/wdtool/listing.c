// SPDX-License-Identifier: GPL-2.0-only
/* Printing long lists of sectors, in words and as JSON. */
#include "wdtool/listing.h"

const char *ranges_text(u64 mask, char text[RANGES_SIZE])
{
	int at = 0;

	*text = '\0';
	while (mask) {
		u64 run = mask & ~(mask + (mask & -mask));
		unsigned int first = wd_lowest_bit(run);
		unsigned int last = first + wd_count_bits(run) - 1;

		at += snprintf(text + at, RANGES_SIZE - at, "%s%u",
			       at ? "," : "", first);
		if (last > first)
			at += snprintf(text + at, RANGES_SIZE - at, "-%u",
				       last);
		mask ^= run;
	}
	return text;
}

static const char *on_one_line(json_object *value)
{
	return json_object_to_json_string_ext(
		value,
		JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE);
}

void print_json_with_list(json_object *root, const char *key,
			  json_object *(*item)(const void *context,
					       size_t index),
			  const void *context, size_t count)
{
	json_object_iter member;
	size_t i;

	puts("{");
	json_object_object_foreachC(root, member)
		printf("  \"%s\": %s,\n", member.key, on_one_line(member.val));
	json_object_put(root);

	printf("  \"%s\": [", key);
	for (i = 0; i < count; i++) {
		json_object *object = item(context, i);

		printf("%s\n    %s", i ? "," : "", on_one_line(object));
		json_object_put(object);
	}
	puts(count ? "\n  ]\n}" : "]\n}");
}
