// SPDX-License-Identifier: GPL-2.0-only
/* Text within XML, and the frame of an SVG drawing. */
#include <stdlib.h>

#include "lib/base/base.h"

/* The length of a character that XML allows; print_safely() did the rest. */
static size_t xml_length(const uint8_t *text)
{
	if (text[0] < 0xe0)
		return text[0] < 0x80 ? 1 : 2;
	if (text[0] == 0xe0 ? text[1] < 0xa0 :
			      text[0] == 0xed && text[1] > 0x9f)
		return 0; /* overlong, or half of a UTF-16 pair */
	if (text[0] == 0xef && text[1] == 0xbf && text[2] >= 0xbe)
		return 0;
	if (text[0] == 0xf0 ? text[1] < 0x90 :
			      text[0] == 0xf4 && text[1] > 0x8f)
		return 0;
	return text[0] < 0xf0 ? 3 : 4;
}

void print_xml(FILE *xml, const char *text)
{
	char *safe = NULL;
	size_t size, length;
	FILE *stream = open_memstream(&safe, &size);

	if (!stream)
		return;
	print_safely(stream, text);
	fclose(stream);
	for (text = safe; text && *text; text += length) {
		length = xml_length((const uint8_t *)text);
		if (!length) {
			fputc('?', xml);
			length = (uint8_t)*text < 0xf0 ? 3 : 4;
		} else if (strchr("<>&'\"", *text)) {
			fprintf(xml, "&#%d;", *text);
		} else {
			fwrite(text, 1, length, xml);
		}
	}
	free(safe);
}

void svg_begin(FILE *svg, unsigned int height, const char *title)
{
	fprintf(svg,
		"<?xml version='1.0' encoding='UTF-8'?>\n"
		"<svg xmlns='http://www.w3.org/2000/svg' width='%u' height='%u' viewBox='0 0 %u %u' font-family='sans-serif' font-size='13' fill='#30343a'>\n"
		"<rect width='100%%' height='100%%' fill='#fff'/>\n"
		"<text x='%u' y='36' font-size='19' font-weight='bold'>",
		SVG_WIDTH, height, SVG_WIDTH, height, SVG_MARGIN);
	print_xml(svg, title);
	fputs("</text>\n", svg);
}
