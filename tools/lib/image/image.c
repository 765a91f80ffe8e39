// SPDX-License-Identifier: GPL-2.0-only
/* Reading and writing disk images. */
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sha2.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "lib/image/header.h"

#define COPY_SECTORS 64

const char *const image_format_names[NR_IMAGE_FORMATS] = {
	[IMAGE_RAW] = "raw",
	[IMAGE_VHD] = "vhd",
	[IMAGE_HDI] = "hdi",
};

const enum file_type image_file_types[NR_IMAGE_FORMATS] = {
	[IMAGE_RAW] = TYPE_IMAGE,
	[IMAGE_VHD] = TYPE_VHD,
	[IMAGE_HDI] = TYPE_HDI,
};

enum image_format image_format_of_name(const char *name)
{
	const char *dot = strrchr(name, '.');
	enum image_format format;

	for (format = 0; dot && format < NR_IMAGE_FORMATS; format++)
		if (!strcasecmp(dot + 1, image_format_names[format]))
			return format;
	return IMAGE_RAW;
}

static int read_bytes(const struct image *image, off_t offset, size_t size,
		      void *data, struct problem *problem)
{
	size_t done = 0;

	while (done < size) {
		ssize_t got = pread(image->fd, (u8 *)data + done, size - done,
				    offset + (off_t)done);

		if (got <= 0)
			return failure(problem, "cannot read %s: %s",
				       image->name,
				       got ? strerror(errno) : "it has shrunk");
		done += got;
	}
	return 0;
}

int image_read(const struct image *image, u32 lba, u32 nr_sectors, void *data,
	       struct problem *problem)
{
	return read_bytes(image, image->start + (off_t)lba * WD_SECTOR_SIZE,
			  (size_t)nr_sectors * WD_SECTOR_SIZE, data, problem);
}

int image_hash(const struct image *image, char sha256[SHA256_TEXT_SIZE],
	       struct progress *progress, struct problem *problem)
{
	u8 data[COPY_SECTORS * WD_SECTOR_SIZE];
	SHA2_CTX hash;
	u32 lba, count;

	SHA256Init(&hash);
	for (lba = 0; lba < image->nr_sectors; lba += count) {
		count = image->nr_sectors - lba;
		count = count < COPY_SECTORS ? count : COPY_SECTORS;
		if (image_read(image, lba, count, data, problem))
			return -1;
		SHA256Update(&hash, data, count * WD_SECTOR_SIZE);
		if (progress)
			progress_update(progress, lba + count);
	}
	SHA256End(&hash, sha256);
	return 0;
}

/* Taken for raw, one of these would put its own bookkeeping on the disk. */
static int refuse_foreign(const struct image *image, const u8 *first,
			  struct problem *problem)
{
	static const struct {
		const char *magic, *kind, *cure;
	} foreign[] = {
		{ "QFI\xfb", "qcow", "qemu-img convert -O raw" },
		{ "KDMV", "VMDK", "qemu-img convert -O raw" },
		{ "vhdxfile", "VHDX", "qemu-img convert -O raw" },
		{ "MComprHD", "CHD", "chdman extracthd" },
		{ "\x1f\x8b\x08", "gzip", "gunzip" },
		{ "\3757zXZ", "xz", "unxz" },
		{ "PK\3\4", "ZIP", "unzip" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(foreign); i++)
		if (!memcmp(first, foreign[i].magic, strlen(foreign[i].magic)))
			return refuse(
				problem,
				"%s is a %s file, not a raw, VHD or HDI image\nUnpack it with '%s'.",
				image->name, foreign[i].kind, foreign[i].cure);
	return 0;
}

static int read_header(struct image *image, off_t size,
		       struct image_header *header, struct problem *problem)
{
	enum image_format named = image_format_of_name(image->name);
	u8 first[HDI_FIELDS_SIZE], last[VHD_FOOTER_SIZE];

	if (read_bytes(image, 0, sizeof(first), first, problem) ||
	    read_bytes(image, size - VHD_FOOTER_SIZE, sizeof(last), last,
		       problem) ||
	    refuse_foreign(image, first, problem))
		return -1;

	image->format = IMAGE_HDI;
	if (!hdi_parse(first, size, header, problem))
		return 0;
	if (named == IMAGE_HDI && !vhd_has_cookie(last))
		return refuse(problem, "%s is not a usable HDI: %s",
			      image->name, problem->text);

	image->format = IMAGE_VHD;
	if (!vhd_parse(last, size, header, problem))
		return 0;
	if (named == IMAGE_VHD || vhd_has_cookie(last))
		return refuse(problem, "%s is not a usable VHD: %s",
			      image->name, problem->text);

	image->format = IMAGE_RAW;
	*header = (struct image_header){ .size = size };
	return 0;
}

/* Other tools fill in a shape by formula, or none: believe one that adds up. */
static bool take_shape(struct image *image, const struct image_header *header)
{
	if (header->cylinders > WD_MAX_CYLINDERS ||
	    header->heads > WD_MAX_HEADS || header->sectors > WD_MAX_SECTORS ||
	    header->cylinders * header->heads * header->sectors !=
		    image->nr_sectors)
		return false;
	image->geometry = geometry_plain(header->cylinders, header->heads,
					 header->sectors);
	return true;
}

static void consult_report(struct image *image)
{
	struct image_header header;
	char name[PATH_MAX];
	FILE *report;

	snprintf(name, sizeof(name), "%s.report.json", image->name);
	report = fopen(name, "re");
	if (!report)
		return;
	if (!report_find_shape(report, &header))
		notice("ignoring %s: it gives no geometry", name);
	else if (!take_shape(image, &header))
		notice("ignoring %s: %u,%u,%u does not fit an image of %u sectors",
		       name, header.cylinders, header.heads, header.sectors,
		       image->nr_sectors);
	fclose(report);
}

static int examine(struct image *image, struct problem *problem)
{
	struct image_header header;
	struct stat file;

	if (fstat(image->fd, &file) || !S_ISREG(file.st_mode))
		return refuse(problem, "%s is not a regular file", image->name);
	if (file.st_size >= WD_SECTOR_SIZE &&
	    read_header(image, file.st_size, &header, problem))
		return -1;
	if (file.st_size < WD_SECTOR_SIZE || !header.size)
		return refuse(problem, "%s does not hold even one sector",
			      image->name);
	if (header.size % WD_SECTOR_SIZE)
		return refuse(
			problem,
			"%s does not hold whole sectors of 512 bytes; it may be cut short",
			image->name);
	if (header.size / WD_SECTOR_SIZE > IMAGE_MAX_SECTORS)
		return refuse(problem,
			      "%s is larger than the largest drive, %u,%u,%u",
			      image->name, WD_MAX_CYLINDERS, WD_MAX_HEADS,
			      WD_MAX_SECTORS);

	image->start = header.start;
	image->nr_sectors = header.size / WD_SECTOR_SIZE;
	if (image->format == IMAGE_RAW)
		consult_report(image);
	else
		take_shape(image, &header);
	return 0;
}

int image_open(struct image *image, const char *name, struct problem *problem)
{
	const struct named_file file = { name, "image", TYPE_INPUT };

	if (files_check(&file, 1, NULL, problem))
		return -1;
	/* Without O_NONBLOCK, a FIFO would hang before it could be refused. */
	*image = (struct image){
		.name = name,
		.fd = open(name, O_RDONLY | O_NONBLOCK | O_CLOEXEC),
	};
	if (image->fd < 0)
		return refuse(problem, "cannot open %s: %s", name,
			      strerror(errno));
	if (!examine(image, problem))
		return 0;
	image_close(image);
	return -1;
}

void image_close(struct image *image)
{
	close(image->fd);
	image->fd = -1;
}

int image_set_geometry(struct image *image, const struct wd_geometry *geometry,
		       struct problem *problem)
{
	u32 wanted = wd_capacity(geometry);

	if (wanted != image->nr_sectors)
		return refuse(
			problem,
			"%s holds %u sectors, but the geometry %u,%u,%u has %u",
			image->name, image->nr_sectors, geometry->cylinders,
			geometry->heads, geometry->sectors, wanted);
	image->geometry = *geometry;
	return 0;
}

static int copy_sectors(const struct image_contents *image,
			struct outfile *file, SHA2_CTX *hash,
			struct problem *problem)
{
	u8 data[COPY_SECTORS * WD_SECTOR_SIZE];
	u32 lba, count;

	for (lba = 0; lba < image->nr_sectors; lba += count) {
		count = image->nr_sectors - lba;
		count = count < COPY_SECTORS ? count : COPY_SECTORS;
		if (interrupted())
			return failure(problem, "stopped; %s was not written",
				       file->name);
		if (image->read(image->context, lba, count, data, problem))
			return -1;
		if (fwrite(data, WD_SECTOR_SIZE, count, file->stream) != count)
			return cannot_write(file->name, problem);
		if (hash)
			SHA256Update(hash, data, count * WD_SECTOR_SIZE);
	}
	return 0;
}

static int write_hdi(const struct image_contents *image, struct outfile *file,
		     struct problem *problem)
{
	u8 header[HDI_HEADER_SIZE];

	hdi_make(header, &image->geometry);
	fwrite(header, sizeof(header), 1, file->stream);
	return copy_sectors(image, file, NULL, problem);
}

/*
 * Emulators refuse two disks with one UUID. It is hashed from the name and the
 * data, because an old PC that has just booted has no random numbers to give.
 */
static int write_vhd(const struct image_contents *image, struct outfile *file,
		     struct problem *problem)
{
	u8 footer[VHD_FOOTER_SIZE], uuid[SHA256_DIGEST_LENGTH];
	SHA2_CTX hash;

	SHA256Init(&hash);
	SHA256Update(&hash, (const u8 *)file->name, strlen(file->name));
	if (copy_sectors(image, file, &hash, problem))
		return -1;
	SHA256Final(uuid, &hash);
	vhd_make(footer, &image->geometry, uuid);
	fwrite(footer, sizeof(footer), 1, file->stream);
	return 0;
}

int image_write(const struct image_contents *image, const char *name,
		enum image_format format, struct problem *problem)
{
	struct outfile file;
	int failed;

	if (outfile_open(&file, name, problem))
		return -1;
	if (format == IMAGE_VHD)
		failed = write_vhd(image, &file, problem);
	else if (format == IMAGE_HDI)
		failed = write_hdi(image, &file, problem);
	else
		failed = copy_sectors(image, &file, NULL, problem);
	if (!failed)
		return outfile_commit(&file, problem);
	outfile_discard(&file);
	return -1;
}

static int read_own(void *image, u32 lba, u32 nr_sectors, u8 *data,
		    struct problem *problem)
{
	return image_read(image, lba, nr_sectors, data, problem);
}

int image_save(const struct image *image, const char *name,
	       enum image_format format, struct problem *problem)
{
	const struct image_contents contents = { image->nr_sectors,
						 image->geometry, read_own,
						 (void *)image };

	return image_write(&contents, name, format, problem);
}

bool image_read_sector(void *image, u32 lba, u8 *sector)
{
	struct problem problem;

	return lba < ((struct image *)image)->nr_sectors &&
	       !image_read(image, lba, 1, sector, &problem);
}
