/* SPDX-License-Identifier: GPL-2.0-only */
/* What any program needs. The model uses it too, so none of it knows driver/. */
#ifndef LIB_BASE_H
#define LIB_BASE_H

#include <iconv.h>
#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* problem.c: what went wrong, and the tools' exit statuses */

enum status {
	STATUS_OK,
	STATUS_FAILED,
	STATUS_USAGE, /* wrong usage or input */
	STATUS_DAMAGED, /* done, but some sectors are bad or missing */
};

/* The text names the object, the cause and the way out. */
struct problem {
	enum status status;
	char text[1024];
};

void problem_format(struct problem *problem, enum status status,
		    const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* Both are -1, which is how a function that takes a problem fails. */
#define failure(problem, ...) \
	(problem_format(problem, STATUS_FAILED, __VA_ARGS__), -1)
#define refuse(problem, ...) \
	(problem_format(problem, STATUS_USAGE, __VA_ARGS__), -1)
#define out_of_memory(problem) failure(problem, "out of memory")

/* Like calloc(), but NULL comes with @problem set. */
void *allocate(size_t count, size_t size, struct problem *problem);

/* Print text that a terminal must not obey. Only line ends pass as they are. */
void print_safely(FILE *stream, const char *text);

/* One line on stderr, after the program's name. */
void notice(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* interrupt.c: Ctrl-C as a request, so that work can stop at a safe point */

/* From now on SIGINT, SIGTERM and SIGHUP only make interrupted() true. */
void catch_interrupts(void);
/* Also outlive a closed pipe and a file size limit: the write fails instead. */
void catch_all_signals(void);
/* For a program with handlers of its own, which may call it. */
void interrupt(void);
bool interrupted(void);

/* clock.c */

#define SECOND_US 1000000ULL

/* A time that may be virtual, such as a modelled drive's. */
struct clock {
	uint64_t (*now_us)(void *context);
	void *context;
};

uint64_t real_now_us(void);
void real_sleep_us(uint32_t us);

/* number.c: numbers as people type them, and as disks store them */

/* A decimal number, leading zeros or not; @what names it in the message. */
int parse_number(const char *text, const char *what, unsigned int min,
		 unsigned int max, unsigned int *value,
		 struct problem *problem);

/* "N", "N-M", or "N-" for all from N to @max. */
bool parse_range(const char *text, unsigned int max, unsigned int *first,
		 unsigned int *last);
/* A list of such ranges, such as "0,2-3", as a mask. @max is below 31. */
bool parse_ranges(const char *text, unsigned int max, uint32_t *mask);
/* "90", "90s", "10m", "10 min" or "2h"; never 0. */
bool parse_duration(const char *text, uint64_t *us);

/* The numbers of the bits in @mask: "1-3,7". Returns @text. */
#define RANGES_SIZE 192
const char *ranges_text(uint64_t mask, char text[RANGES_SIZE]);

static inline const char *plural(uint64_t count)
{
	return count == 1 ? "" : "s";
}

static inline uint16_t get_le16(const uint8_t *bytes)
{
	return bytes[0] | bytes[1] << 8;
}

static inline uint32_t get_le32(const uint8_t *bytes)
{
	return get_le16(bytes) | (uint32_t)get_le16(bytes + 2) << 16;
}

static inline void put_le16(uint8_t *bytes, uint16_t value)
{
	bytes[0] = value;
	bytes[1] = value >> 8;
}

static inline void put_le32(uint8_t *bytes, uint32_t value)
{
	put_le16(bytes, value);
	put_le16(bytes + 2, value >> 16);
}

/* Whether @bytes are the first @period of them, over and over. */
static inline bool bytes_repeat(const uint8_t *bytes, size_t count,
				size_t period)
{
	return !memcmp(bytes, bytes + period, count - period);
}

/* text.c */

/*
 * A text file as people save it, a line at a time: UTF-8 or UTF-16, with or
 * without a byte order mark; LF, CRLF or CR; a last line without its end; DOS's
 * Ctrl-Z.
 */
struct text {
	const char *name;
	/*
	 * The current line, which the caller may change. It has no line end and
	 * no trailing blanks, and every kind of space but the tab is ' '.
	 */
	char *line;
	unsigned int number; /* of that line, from 1 */
	bool owns_stream; /* text_close() is to close it */

	/* private */
	FILE *stream;
	iconv_t converter; /* NULL unless the file is UTF-16 */
	char raw[128], utf8[256];
	size_t nr_raw, nr_utf8, next;
	size_t limit, consumed, length, capacity;
	bool after_cr, ended;
};

/*
 * "-" is standard input. A file of more than @limit bytes is refused: here if
 * its size is known, or else by text_next(). Call text_close() after success.
 */
int text_open(struct text *text, const char *path, size_t limit,
	      struct problem *problem);
/* The same for an open stream. */
void text_from_stream(struct text *text, FILE *stream, const char *name,
		      size_t limit);
void text_close(struct text *text);

/* 1 with text->line set, 0 at the end, or -1. */
int text_next(struct text *text, struct problem *problem);

/* To UTF-8; @to needs room for 3 * @count + 1 bytes. Returns the length. */
size_t text_from_cp437(char *to, const char *from, size_t count);

/* Like refuse(), after "NAME, line N: ". */
#define text_refuse(text, problem, ...) \
	(text_problem(text, problem, __VA_ARGS__), -1)
void text_problem(const struct text *text, struct problem *problem,
		  const char *format, ...)
	__attribute__((format(printf, 3, 4)));

/* gate.c: the checks on a verb's files, before it writes any of them */

enum file_type {
	TYPE_IMAGE, /* raw */
	TYPE_VHD,
	TYPE_HDI,
	TYPE_MAP,
	TYPE_READINGS,
	TYPE_JSON,
	TYPE_SVG,
	TYPE_JOURNAL,
	TYPE_TEXT, /* a log or a list */
	TYPE_MODEL,
	TYPE_INPUT, /* whatever is only read; it need not exist */
	/* Added to a type: if an earlier run made the file, any name will do. */
	TYPE_RESUMED = 0x100,
};

struct named_file {
	const char *name; /* NULL if the user did not ask for this file */
	const char *role; /* for messages: "the image" is "image" */
	unsigned int type;
};

/* The drive that a verb works on. */
struct file_holder {
	const char *name;
	bool (*holds)(const void *context, const struct stat *file);
	const void *context;
};

/*
 * Refuse an output that is another of @files, lies on @drive (which may be
 * NULL), exists as a file of another kind, or has the name of one; and any file
 * that is also standard output or error. Whether an existing file of the right
 * kind may be replaced is the verb's to say.
 */
int files_check(const struct named_file *files, size_t count,
		const struct file_holder *drive, struct problem *problem);

/*
 * Call first in main(). A closed standard stream would hand its descriptor to
 * the next file opened, and a disk must not be one either.
 */
int streams_check(struct problem *problem);

/* file.c: writing in place, and files that appear whole or not at all */

/* Each writes all that was asked, or fails with a problem that names @name. */
int write_at(int fd, const char *name, const void *bytes, size_t size,
	     off_t offset, struct problem *problem);
int sync_file(int fd, const char *name, struct problem *problem);
/* Make the directory entry of a new file outlast a power cut. */
int sync_name(const char *name, struct problem *problem);

/* Like failure(), with the cause taken from errno. */
int cannot_write(const char *name, struct problem *problem);

/* A fixed name, so that the draft of a killed run goes with the next run. */
#define DRAFT_SUFFIX ".wdtool-new"

/* A file that gets its name only once it is whole and on the disk. */
struct outfile {
	FILE *stream; /* write here; outfile_commit() checks for errors */
	const char *name; /* as the caller gave it */
	char *path; /* with symbolic links followed */
	char *draft;
};

/*
 * Start a file that will replace @name, which must be absent or a regular
 * file. Until the commit, whatever has that name stays as it is.
 */
int outfile_open(struct outfile *file, const char *name,
		 struct problem *problem);

/* Each of these ends the file, whether it succeeds or not. */
int outfile_commit(struct outfile *file, struct problem *problem);
void outfile_discard(struct outfile *file);

/* json.c */

/* Call this before any object is made. */
void json_start(void);

/* With a NULL @key, these append to an array. A NULL @text is null. */
void json_add_number(json_object *parent, const char *key, int64_t number);
/* Null unless @known. */
void json_add_optional(json_object *parent, const char *key, bool known,
		       int64_t number);
void json_add_decimal(json_object *parent, const char *key, double number,
		      int places);
void json_add_bool(json_object *parent, const char *key, bool value);
void json_add_text(json_object *parent, const char *key, const char *text);
void json_add_hex(json_object *parent, const char *key, const uint8_t *bytes,
		  size_t count);
json_object *json_add_object(json_object *parent, const char *key);
json_object *json_add_array(json_object *parent, const char *key);

/* The string that @object has for @key; "" for anything else. */
const char *json_member_text(json_object *object, const char *key);

/* Print @root on stdout, and free it. */
void print_json(json_object *root);

/*
 * An object that is written a part at a time, since the list of a dead head's
 * sectors would not fit in a 486's memory. Each call frees what it is given.
 * Only @stream need be set at the start.
 */
struct json_writer {
	FILE *stream;
	bool has_members, in_list, has_items;
};

void json_write_members(struct json_writer *writer, json_object *members);
void json_write_list(struct json_writer *writer, const char *key);
void json_write_item(struct json_writer *writer, json_object *item);
void json_write_end(struct json_writer *writer);

/* One member of the object in @stream, which is read no further; or NULL. */
json_object *json_read_member(FILE *stream, const char *key);
/* An object of the members before @stop, or of as many as can be read. */
json_object *json_read_members(FILE *stream, const char *stop);

/* xml.c */

/* Any bytes, as the text of an element or an attribute. */
void print_xml(FILE *xml, const char *text);

#define SVG_WIDTH  1000
#define SVG_MARGIN 24

/* Up to the title, which may be any bytes. The caller ends with </svg>. */
void svg_begin(FILE *svg, unsigned int height, const char *title);

/* terminal.c: what the terminal behind a stream can show */

struct terminal {
	unsigned int columns; /* 80 by 24 if it does not say */
	unsigned int rows;
	bool live; /* it obeys a VT100's cursor movements */
	bool colour; /* and NO_COLOR is not set */
	bool utf8; /* by the locale's name */
};

/* A file or a pipe gets 80 columns of plain ASCII. */
struct terminal terminal_of(FILE *stream);

/* progress.c */

/* A picture that is drawn live above the bar, a line at a time. */
#define PROGRESS_MAX_LINES 20
struct progress_map {
	unsigned int nr_lines;
	void (*print_line)(const void *context, unsigned int line,
			   const struct terminal *terminal, FILE *stream);
	const void *context;
};

/*
 * Progress with a time estimate, on stderr: a bar on a terminal, and elsewhere
 * a plain line for every tenth of work that takes long.
 */
struct progress {
	/* The caller may set these at any time after progress_start(). */
	struct progress_map map;
	unsigned int unit_bytes; /* in a unit of work; if set, a rate shows */
	uint32_t total;
	char detail[40]; /* ends the line, in ASCII: "cylinder 12, 3 bad" */

	/* private */
	const struct clock *clock;
	const char *label;
	struct terminal terminal;
	uint32_t done, first, told;
	uint64_t start_us, told_us, drawn_us, refreshed_us;
	unsigned int nr_lines;
	uint32_t line_sums[PROGRESS_MAX_LINES];
};

/* Work goes from @done, which is not 0 when it is resumed, to @total. */
void progress_start(struct progress *progress, const struct clock *clock,
		    const char *label, uint32_t done, uint32_t total);

/* Cheap enough to call after every operation. */
void progress_update(struct progress *progress, uint32_t done);

/* Take the display off the screen, as before a notice(); updates restore it. */
void progress_clear(struct progress *progress);

/* "42 s", "3 min 07 s" or "2 h 05 min". Returns @text. */
#define DURATION_SIZE 24
const char *duration_text(uint64_t us, char text[DURATION_SIZE]);

#endif
