// SPDX-License-Identifier: GPL-2.0-only
/* Cutting a label's line into words and numbers. */
#include <ctype.h>

#include "lib/defects/label/words.h"

#define SEPARATORS " \t,;|/:=_\"()[]"
#define HUGE_VALUE 100000000

static bool is_separator(char c)
{
	return !c || strchr(SEPARATORS, c);
}

static bool is_letter(char c)
{
	return isalpha((unsigned char)c);
}

static bool is_digit(char c)
{
	return c >= '0' && c <= '9';
}

/* Of a quote or two that enclose no cell, and so mean "as above"; else 0. */
static size_t ditto_length(const struct cursor *cursor)
{
	const char *at = cursor->at, *closing;

	if (cursor->quoted || *at != '"')
		return 0;
	closing = strchr(at + 1, '"');
	if (!closing)
		return 1;
	if (closing == at + 1)
		return at[2] == ' ' ? 2 : 0;
	return isblank((unsigned char)at[1]) &&
	       isblank((unsigned char)closing[-1]) && closing[1] == ' ';
}

/* How much of @at only lays the table out: a separator, or a drawn rule. */
static size_t layout_length(const struct cursor *cursor)
{
	const char *at = cursor->at;
	size_t rule = strspn(at, "-+*.~");

	if (is_separator(*at))
		return !ditto_length(cursor);
	if (rule == 1 && *at == '-')
		return cursor->started && is_letter(at[-1]) && is_letter(at[1]);
	return rule && is_separator(at[rule]) ? rule : 0;
}

static bool parts_cells(const struct cursor *cursor, char c)
{
	return !cursor->quoted && (c == ',' || c == ';' || c == '|' ||
				   (c == '\t' && cursor->tabs_are_cells));
}

/* Move up to the next word. Returns true if an empty cell comes first. */
static bool cross_gap(struct cursor *cursor, struct word *word)
{
	const char *start = cursor->at;
	bool in_cell = false;
	size_t length;

	while (*cursor->at && (length = layout_length(cursor))) {
		char c = *cursor->at;

		if (parts_cells(cursor, c)) {
			if (in_cell && cursor->started)
				return true;
			in_cell = true;
			word->after_comma |= c == ',';
		}
		word->starts_cell |= c == cursor->delimiter && !cursor->quoted;
		cursor->quoted ^= c == '"';
		if (strchr("()[]", c))
			cursor->bracketed = c == '(' || c == '[';
		cursor->at += length;
	}
	word->joined = cursor->started && cursor->at == start + 1 &&
		       strchr(" _-", *start);
	return false;
}

static const char *add_digits(const char *at, u32 *value)
{
	for (; is_digit(*at); at++)
		if (*value < HUGE_VALUE)
			*value = *value * 10 + (*at - '0');
	return at;
}

/* Also as spreadsheets write them: 4410.0, 4.410 and 4'410. NULL if none. */
static const char *scan_number(const char *start, u32 *value)
{
	const char *at = add_digits(start, value);

	if (at == start)
		return NULL;
	if (at - start <= 2 && *value && (*at == '.' || *at == '\'') &&
	    strspn(at + 1, "0123456789") == 3)
		at = add_digits(at + 1, value);
	if (*at == '.')
		at += 1 + strspn(at + 1, "0");
	/* The Wren's type may follow without a space. */
	if (*at && strchr("CUcu", *at) && is_separator(at[1]))
		return at;
	return is_separator(*at) ? at : NULL;
}

static const char *scan_name(const char *at)
{
	const char *start = at;

	if (!strncasecmp(at, "C/U", 3))
		at += 3;
	else if (!strncasecmp(at, "BCD48", 5))
		at += 5;
	while (is_letter(*at))
		at++;
	if (at == start)
		return NULL;
	if (*at == '-' && is_letter(at[1]))
		return at;
	return is_separator(at[strspn(at, ".#")]) ? at : NULL;
}

static void scan_word(struct cursor *cursor, struct word *word)
{
	const char *start = cursor->at, *end = scan_number(start, &word->value);

	word->kind = WORD_NUMBER;
	if (!end) {
		word->kind = WORD_NAME;
		end = scan_name(start);
	}
	if (!end) {
		end = start +
		      (ditto_length(cursor) ?: strcspn(start, SEPARATORS));
		word->kind = end == start + 1 && *start == '-' ? WORD_EMPTY :
								 WORD_OTHER;
	}
	word->length = end - start;
	cursor->at = end + (word->kind == WORD_NAME ? strspn(end, ".#") : 0);
}

/* "#N/A" or "#REF!", where a spreadsheet lost a value. */
static bool is_cell_error(const char *at)
{
	size_t length = strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");

	return !strncmp(at, "#N/A", 4) ||
	       (length && (at[length + 1] == '!' || at[length + 1] == '?'));
}

/* A '#' alone in a first cell heads a column of running numbers. */
static bool at_comment(const struct cursor *cursor)
{
	const char *at = cursor->at;

	return *at == '#' && !is_cell_error(at) &&
	       (cursor->started || !at[1] || !strchr(",;\"", at[1]));
}

unsigned int empty_first_cells(const char *line)
{
	unsigned int count = 0;

	for (; *line && strchr(",; \t\"", *line); line++)
		count += *line != ' ' && *line != '"';
	return count;
}

bool next_word(struct cursor *cursor, struct word *word)
{
	*word = (struct word){ .kind = WORD_EMPTY };
	if (cross_gap(cursor, word)) {
		word->text = cursor->at;
		word->starts_cell = true;
		return true;
	}
	if (!*cursor->at || at_comment(cursor))
		return false;
	word->text = cursor->at;
	word->bracketed = cursor->bracketed;
	scan_word(cursor, word);
	cursor->started = true;
	return true;
}

bool word_among(const struct word *word, const char *names)
{
	while (word->kind == WORD_NAME && *names) {
		int length = strcspn(names, " ");

		if (length == word->length &&
		    !strncasecmp(names, word->text, length))
			return true;
		names += length + (names[length] == ' ');
	}
	return false;
}
