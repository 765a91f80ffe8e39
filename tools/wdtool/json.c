// SPDX-License-Identifier: GPL-2.0-only
/* Building and printing the answer to --json. */
#include <stdlib.h>

#include "wdtool/cli.h"

void json_add_number(json_object *object, const char *key, int64_t number)
{
	json_object_object_add(object, key, json_object_new_int64(number));
}

void json_add_bool(json_object *object, const char *key, bool value)
{
	json_object_object_add(object, key, json_object_new_boolean(value));
}

/* JSON must be UTF-8, which a path or a name from a disk need not be. */
void json_add_text(json_object *object, const char *key, const char *text)
{
	char *safe = NULL;
	size_t size;
	FILE *stream = text ? open_memstream(&safe, &size) : NULL;

	if (stream) {
		print_safely(stream, text);
		fclose(stream);
	}
	json_object_object_add(object, key,
			       safe ? json_object_new_string(safe) : NULL);
	free(safe);
}

void json_add_hex(json_object *object, const char *key, const u8 *bytes,
		  size_t count)
{
	char *text = calloc(2 * count + 1, 1);
	size_t i;

	for (i = 0; text && i < count; i++)
		snprintf(text + 2 * i, 3, "%02x", bytes[i]);
	json_add_text(object, key, text);
	free(text);
}

json_object *json_add_object(json_object *object, const char *key)
{
	json_object *child = json_object_new_object();

	json_object_object_add(object, key, child);
	return child;
}

json_object *json_add_array(json_object *object, const char *key)
{
	json_object *child = json_object_new_array();

	json_object_object_add(object, key, child);
	return child;
}

json_object *json_append_object(json_object *array)
{
	json_object *child = json_object_new_object();

	json_object_array_add(array, child);
	return child;
}

void json_add_geometry(json_object *object, const struct wd_geometry *geometry)
{
	json_add_number(object, "cylinders", geometry->cylinders);
	json_add_number(object, "heads", geometry->heads);
	json_add_number(object, "sectors", geometry->sectors);
	if (geometry->precomp == WD_NO_PRECOMP)
		json_add_text(object, "precomp", NULL);
	else
		json_add_number(object, "precomp", geometry->precomp);
	json_add_number(object, "landing", geometry->landing);
	json_add_number(object, "step", geometry->step);
}

void print_json(json_object *root)
{
	puts(json_object_to_json_string_ext(
		root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
			      JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(root);
}
