// SPDX-License-Identifier: GPL-2.0-only
/* An image's geometry: as it is given, as it is recorded, or as its partitions show. */
#include "lib/image/image.h"
#include "lib/volume/volume.h"

/* Without a table, the first boot sector is looked for within two cylinders. */
#define SEARCHED_SECTORS (2 * WD_MAX_HEADS * WD_MAX_SECTORS)

/* The heads and sectors that the disk was used with; cylinders if they fit. */
static bool shape_of_partitions(struct image *image, u32 nr_sectors,
				struct wd_geometry *shape)
{
	const struct source source = { image_read_sector, image };
	unsigned int i, heads, sectors;
	struct layout layout;
	u32 cylinders;

	layout_read(&layout, &source);
	if (!layout.nr_partitions)
		layout_scan(&layout, &image->geometry,
			    nr_sectors < SEARCHED_SECTORS ? nr_sectors :
							    SEARCHED_SECTORS,
			    &source);
	for (i = 0; i < layout.nr_partitions; i++)
		layout_read_bpb(&layout.partitions[i], &source);
	if (!layout_shape(&layout, &heads, &sectors) || heads > WD_MAX_HEADS ||
	    sectors > WD_MAX_SECTORS)
		return false;
	cylinders = nr_sectors / (heads * sectors);
	if (cylinders > WD_MAX_CYLINDERS || nr_sectors % (heads * sectors))
		cylinders = 0;
	*shape = geometry_plain(cylinders, heads, sectors);
	return true;
}

static void warn_of_contradiction(const struct image *image,
				  const struct wd_geometry *shape, bool given)
{
	const struct wd_geometry *own = &image->geometry;
	char advice[80] = "";

	if (own->heads == shape->heads && own->sectors == shape->sectors)
		return;
	if (shape->cylinders)
		snprintf(advice, sizeof(advice),
			 " To correct it, give --geometry %u,%u,%u.",
			 shape->cylinders, shape->heads, shape->sectors);
	notice("warning: %s is %s as %u,%u,%u, but its partitions were made for %u heads and %u sectors\nDOS will not find them with that geometry.%s",
	       image->name, given ? "given" : "recorded", own->cylinders,
	       own->heads, own->sectors, shape->heads, shape->sectors, advice);
}

/* A given geometry wins, since that is how a wrong header gets repaired. */
int image_settle_geometry(struct image *image, u32 nr_sectors,
			  const struct wd_geometry *given,
			  enum image_format format, struct problem *problem)
{
	struct image whole = { .name = image->name, .nr_sectors = nr_sectors };
	const struct wd_geometry own = image->geometry;
	struct wd_geometry shape = { 0 };
	bool shown = shape_of_partitions(image, nr_sectors, &shape);

	if (given->cylinders) {
		if (image_set_geometry(&whole, given, problem))
			return -1;
		image->geometry = *given;
		if (own.cylinders && !geometry_same_shape(&own, given))
			notice("%s is recorded as %u,%u,%u; using %u,%u,%u as asked",
			       image->name, own.cylinders, own.heads,
			       own.sectors, given->cylinders, given->heads,
			       given->sectors);
	} else if (wd_capacity(&own) != nr_sectors) {
		image->geometry = shape.cylinders ? shape :
						    (struct wd_geometry){ 0 };
	}
	if (shown && image->geometry.cylinders)
		warn_of_contradiction(image, &shape, given->cylinders);
	if (format == IMAGE_RAW || image->geometry.cylinders)
		return 0;
	if (shown)
		return refuse(
			problem,
			"the partitions of %s were made for %u heads and %u sectors, but its %u sectors are not whole cylinders of that\nIt may be cut short. Give --drive NAME or --geometry C,H,S.",
			image->name, shape.heads, shape.sectors, nr_sectors);
	return refuse(
		problem,
		"nothing tells the geometry of %s (%u sectors)\nGive --drive NAME or --geometry C,H,S.",
		image->name, nr_sectors);
}
