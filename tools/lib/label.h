/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A drive's defect label, as its owner typed it. docs/reference/defects.md has
 * the forms.
 */
#ifndef LIB_LABEL_H
#define LIB_LABEL_H

#include "lib/base/base.h"
#include "lib/defects/defects.h"

#define LABEL_MAX_BYTES	  (1024 * 1024UL)
#define LABEL_MAX_LINES	  50000 /* that are not empty */
#define LABEL_MAX_DEFECTS 50000
#define LABEL_MAX_COLUMNS 11

/* What the columns hold, from the left: a string of enum field. */
struct label_order {
	char fields[LABEL_MAX_COLUMNS + 1];
};

enum line_kind {
	LINE_COMMENT, /* or a rule */
	LINE_TITLE, /* words that list no defect */
	LINE_HEADING, /* CYL HD BFI */
	LINE_ROW, /* 87 2 4410 */
	LINE_PAIRS, /* CYL 87 HD 2 */
	LINE_COLUMN, /* CYL 87 403 771 */
};

struct label_line {
	char *text;
	u32 number;
	enum line_kind kind;
	struct label_order order; /* empty on a comment or a title */
};

struct label {
	const char *name;
	struct label_line *lines;
	size_t nr_lines;
	struct defect_list
		defects; /* as listed; each has its cylinder's line */
	struct label_order inferred; /* if there was no heading */
};

/*
 * Refuses what lies outside @geometry, which may be unset, and whatever could
 * be read in two ways. Call label_free() after success.
 */
int label_read(struct label *label, const char *path,
	       const struct wd_geometry *geometry, struct problem *problem);
int label_parse(struct label *label, struct text *text,
		const struct wd_geometry *geometry, struct problem *problem);
void label_free(struct label *label);

/* "cylinder, head, byte". Returns @text. */
#define ORDER_TEXT_SIZE 200
const char *label_order_text(const struct label_order *order,
			     char text[ORDER_TEXT_SIZE]);

#endif
