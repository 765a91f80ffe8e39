// SPDX-License-Identifier: GPL-2.0-only
/* Building, writing and reading JSON, all through json-c. */
#include <stdlib.h>

#include "lib/base/base.h"

#define ON_ONE_LINE (JSON_C_TO_STRING_SPACED | JSON_C_TO_STRING_NOSLASHESCAPE)

/* The default hash wants a random seed: after a boot, that can take a second. */
void json_start(void)
{
	json_global_set_string_hash(JSON_C_STR_HASH_PERLLIKE);
}

static json_object *add(json_object *parent, const char *key,
			json_object *value)
{
	if (key)
		json_object_object_add(parent, key, value);
	else
		json_object_array_add(parent, value);
	return value;
}

void json_add_number(json_object *parent, const char *key, int64_t number)
{
	add(parent, key, json_object_new_int64(number));
}

void json_add_optional(json_object *parent, const char *key, bool known,
		       int64_t number)
{
	add(parent, key, known ? json_object_new_int64(number) : NULL);
}

void json_add_decimal(json_object *parent, const char *key, double number,
		      int places)
{
	char text[40];

	snprintf(text, sizeof(text), "%.*f", places, number);
	add(parent, key, json_object_new_double_s(number, text));
}

void json_add_bool(json_object *parent, const char *key, bool value)
{
	add(parent, key, json_object_new_boolean(value));
}

/* JSON must be UTF-8, which a path or a name from a disk need not be. */
void json_add_text(json_object *parent, const char *key, const char *text)
{
	char *safe = NULL;
	size_t size;
	FILE *stream = text ? open_memstream(&safe, &size) : NULL;

	if (stream) {
		print_safely(stream, text);
		fclose(stream);
	}
	add(parent, key, safe ? json_object_new_string(safe) : NULL);
	free(safe);
}

void json_add_hex(json_object *parent, const char *key, const uint8_t *bytes,
		  size_t count)
{
	char *text = calloc(2 * count + 1, 1);
	size_t i;

	for (i = 0; text && i < count; i++)
		snprintf(text + 2 * i, 3, "%02x", bytes[i]);
	add(parent, key, text ? json_object_new_string(text) : NULL);
	free(text);
}

json_object *json_add_object(json_object *parent, const char *key)
{
	return add(parent, key, json_object_new_object());
}

json_object *json_add_array(json_object *parent, const char *key)
{
	return add(parent, key, json_object_new_array());
}

const char *json_member_text(json_object *object, const char *key)
{
	json_object *value = json_object_object_get(object, key);

	return json_object_is_type(value, json_type_string) ?
		       json_object_get_string(value) :
		       "";
}

void print_json(json_object *root)
{
	puts(json_object_to_json_string_ext(root, JSON_C_TO_STRING_PRETTY |
							  ON_ONE_LINE));
	json_object_put(root);
}

static void end_list(struct json_writer *writer)
{
	if (writer->in_list)
		fputs(writer->has_items ? "\n  ]" : "]", writer->stream);
	writer->in_list = false;
}

/* Keys are the program's own, and need no escapes. */
static void write_key(struct json_writer *writer, const char *key)
{
	end_list(writer);
	fprintf(writer->stream,
		"%c\n  \"%s\": ", writer->has_members ? ',' : '{', key);
	writer->has_members = true;
}

void json_write_members(struct json_writer *writer, json_object *members)
{
	json_object_iter member;

	json_object_object_foreachC(members, member) {
		write_key(writer, member.key);
		fputs(json_object_to_json_string_ext(member.val, ON_ONE_LINE),
		      writer->stream);
	}
	json_object_put(members);
}

void json_write_list(struct json_writer *writer, const char *key)
{
	write_key(writer, key);
	fputc('[', writer->stream);
	writer->in_list = true;
	writer->has_items = false;
}

void json_write_item(struct json_writer *writer, json_object *item)
{
	fprintf(writer->stream, "%s\n    %s", writer->has_items ? "," : "",
		json_object_to_json_string_ext(item, ON_ONE_LINE));
	writer->has_items = true;
	json_object_put(item);
}

void json_write_end(struct json_writer *writer)
{
	end_list(writer);
	fputs("\n}\n", writer->stream);
}

/* The value after the mark @before. json-c gets a byte at a time. */
static bool read_value(FILE *stream, char before, json_object **value)
{
	json_tokener *tokener = json_tokener_new();
	enum json_tokener_error error = json_tokener_continue;
	char byte;

	*value = NULL;
	if (!tokener)
		return false;
	if (fscanf(stream, " %c", &byte) == 1 && byte == before) {
		while (error == json_tokener_continue &&
		       fread(&byte, 1, 1, stream)) {
			*value = json_tokener_parse_ex(tokener, &byte, 1);
			error = json_tokener_get_error(tokener);
		}
	}
	/* A number ends only at the byte after it. */
	if (!error && !json_tokener_get_parse_end(tokener))
		ungetc((unsigned char)byte, stream);
	json_tokener_free(tokener);
	return !error;
}

json_object *json_read_member(FILE *stream, const char *key)
{
	json_object *name, *value;
	char before = '{';

	for (; read_value(stream, before, &name); before = ',') {
		bool found = name && !strcmp(json_object_get_string(name), key);

		json_object_put(name);
		if (!read_value(stream, ':', &value) || found)
			return value;
		json_object_put(value);
	}
	return NULL;
}

json_object *json_read_members(FILE *stream, const char *stop)
{
	json_object *object = json_object_new_object(), *name, *value;
	char before = '{';
	bool more = true;

	for (; more && read_value(stream, before, &name); before = ',') {
		const char *key = json_object_get_string(name);

		more = key && strcmp(key, stop) != 0 &&
		       read_value(stream, ':', &value);
		if (more)
			json_object_object_add(object, key, value);
		json_object_put(name);
	}
	return object;
}
