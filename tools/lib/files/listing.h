/* SPDX-License-Identifier: GPL-2.0-only */
/* One pass over an image's files: judging each, extracting it, and printing it. */
#ifndef LIB_FILES_LISTING_H
#define LIB_FILES_LISTING_H

#include <sha2.h>

#include "lib/files/files.h"

enum file_state {
	STATE_WHOLE,
	STATE_GUESSED, /* no sector is known to be missing, but some may be wrong */
	STATE_DAMAGED,
	STATE_DELETED,
	STATE_OVERWRITTEN,
	NR_FILE_STATES
};

extern const char *const file_state_names[NR_FILE_STATES];

/* Bytes that may be wrong: a guess, or else zeros for what is missing. */
struct byte_range {
	u32 offset, length;
	bool guessed;
};

/* What is found out about a file's data; all names of an inode share it. */
struct file_data {
	u32 nr_missing, nr_guessed; /* sectors */
	bool broken;
	struct byte_range *ranges;
	size_t nr_ranges, room;
	char sha256[SHA256_DIGEST_STRING_LENGTH]; /* "" if it was not hashed */
	char *target; /* of a symbolic link */
	char *extracted; /* its path below the directory, or NULL */
};

struct listed_file {
	const struct volume *volume;
	const struct file *file;
	enum file_state state;
	int64_t mtime; /* in UTC, or NO_TIME */
	struct file_data data;
};

struct listed_partition {
	const struct partition *partition;
	const char *reader; /* the volume's name; NULL if it is not read */
	char file_system[32], label[64]; /* as libblkid has them, or "" */
};

struct listing {
	struct rescued *rescued;
	const struct files_options *options;
	struct layout layout;
	struct listed_partition partitions[LAYOUT_MAX_PARTITIONS];
	u32 counts[NR_FILE_STATES]; /* of all but directories */
	u32 nr_directories;
	bool incomplete; /* there may be files that are not listed */
	u64 zeros_left; /* bytes of holes that may still be hashed */
};

/* A form of the list. The calls come in this order. */
struct printer {
	void (*begin)(struct printer *printer, const struct listing *listing);
	void (*file)(struct printer *printer, const struct listed_file *file);
	void (*end)(struct printer *printer, const struct listing *listing);
	FILE *stream;
	struct json_writer json;
	const struct partition *partition; /* of the file before */
	u32 image_start; /* the bytes of its header */
};

struct printer text_printer(FILE *stream);
struct printer json_printer(FILE *stream);
struct printer dfxml_printer(FILE *stream);

/* data.c */

/* Count the sectors of @file, and list its ranges. False if memory is short. */
bool data_judge(const struct rescued *rescued, const struct volume *volume,
		const struct file *file, struct file_data *data);
/* Hash the file's bytes, and write them to @fd unless that is -1. */
int data_copy(struct listing *listing, struct listed_file *listed, int fd,
	      struct problem *problem);
/* A symbolic link's text, which the caller frees; NULL if it has none. */
char *data_link_target(struct rescued *rescued, const struct file *file);
void data_free(struct file_data *data);

/* extract.c */

struct extraction;

struct extraction *extraction_open(const char *directory,
				   struct problem *problem);
/* @first is the earlier name of the same inode, or NULL. */
int extract_file(struct extraction *extraction, struct listing *listing,
		 struct listed_file *listed, const char *first,
		 struct problem *problem);
/* Give the last directories their dates, and free @extraction. */
void extraction_close(struct extraction *extraction);

#endif
