// SPDX-License-Identifier: GPL-2.0-only
/* How library code says what went wrong. */
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>

#include "lib/base/base.h"

void problem_format(struct problem *problem, enum status status,
		    const char *format, ...)
{
	char text[sizeof(problem->text)]; /* an argument may be the old text */
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	memcpy(problem->text, text, sizeof(text));
	problem->status = status;
}

void *allocate(size_t count, size_t size, struct problem *problem)
{
	void *memory = calloc(count, size);

	if (!memory)
		(void)out_of_memory(problem);
	return memory;
}

/* The length of the printable ASCII or UTF-8 character at @text, or 0. */
static size_t printable_length(const unsigned char *text)
{
	size_t i, length;

	if (*text < 0x80)
		return *text == '\n' || (*text >= ' ' && *text != 0x7f);
	/* C2 80 to C2 9F are the C1 controls. */
	if (*text < 0xc2 || *text > 0xf4 || (*text == 0xc2 && text[1] < 0xa0))
		return 0;
	length = *text < 0xe0 ? 2 : *text < 0xf0 ? 3 : 4;
	for (i = 1; i < length; i++)
		if ((text[i] & 0xc0) != 0x80)
			return 0;
	return length;
}

void print_safely(FILE *stream, const char *text)
{
	while (*text) {
		size_t length = printable_length((const unsigned char *)text);

		if (length)
			fwrite(text, 1, length, stream);
		else
			fprintf(stream, "\\x%02x", (unsigned char)*text);
		text += length ? length : 1;
	}
}

void notice(const char *format, ...)
{
	char text[2048];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	fprintf(stderr, "%s: ", program_invocation_short_name);
	print_safely(stderr, text);
	fputc('\n', stderr);
}
