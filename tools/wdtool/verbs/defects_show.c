// SPDX-License-Identifier: GPL-2.0-only
/* What 'wdtool defects' prints. */
#include "wdtool/verbs/defects_show.h"

/* Columns for a line as it was typed. */
#define MIN_TYPED 18
#define MAX_TYPED 26

/* Generous guesses at what mkfs.fat keeps outside its clusters, in blocks. */
#define FAT_HEAD_BLOCKS(nr_sectors) \
	(32 + ((nr_sectors) < 256 * 1024 ? (nr_sectors) / 1024 : 256))
#define FAT_TAIL_BLOCKS	 48
#define EXT2_HEAD_BLOCKS 4

static u64 slots_of(const struct defect *defect,
		    const struct wd_geometry *geometry)
{
	return defect->scales ? defect_slots(defect, geometry->sectors) : 0;
}

/* In ASCII, one blank for many, and cut to @width; returns the length. */
static int condense(const char *line, int width, char text[MAX_TYPED + 1])
{
	int length = 0;

	for (line += strspn(line, " \t"); *line && length < width; line++) {
		u8 byte = *line;

		if (byte == ' ' || byte == '\t') {
			line += strspn(line + 1, " \t");
			byte = ' ';
		}
		text[length++] = byte < ' ' || byte > '~' ? '?' : byte;
	}
	if (*line)
		memcpy(text + length - 3, "...", 3);
	text[length] = '\0';
	return length;
}

static void show_meaning(const struct defect *defect,
			 const struct wd_geometry *geometry)
{
	u64 slots = slots_of(defect, geometry);
	char text[RANGES_SIZE];

	printf("cyl %4u, head %2u", defect->cylinder, defect->head);
	if (defect->sector)
		printf(", sector %u", defect->sector);
	if (defect->scales)
		printf(", byte %5u", defect->bfi);
	if (defect->bits)
		printf(", %u bit%s", defect->bits, plural(defect->bits));
	if (defect->type)
		printf(", type %c", defect->type);
	if (slots)
		printf(", slot %s", ranges_text(slots, text));
	putchar('\n');
}

static void show_role(const struct label_line *line)
{
	char text[ORDER_TEXT_SIZE];

	label_order_text(&line->order, text);
	if (line->kind == LINE_HEADING)
		printf("heading: %s\n", text);
	else if (line->kind <= LINE_TITLE)
		puts("passed over");
	else if (*text)
		printf("the %s column\n", text);
	else
		puts("more values for the defects above");
}

static int typed_width(const struct label *label)
{
	int length, width = MIN_TYPED;
	char text[MAX_TYPED + 1];
	size_t i;

	for (i = 0; i < label->nr_lines; i++) {
		length = condense(label->lines[i].text, MAX_TYPED, text);
		if (length > width && label->lines[i].kind >= LINE_ROW)
			width = length;
	}
	return width;
}

void show_label(const struct label *label, const struct wd_geometry *geometry)
{
	const struct defect_list *list = &label->defects;
	char text[MAX_TYPED + 1], order[ORDER_TEXT_SIZE];
	int width = typed_width(label);
	size_t i, next = 0;

	printf("Line  %-*s  Understood as\n", width, "As typed");
	for (i = 0; i < label->nr_lines; i++) {
		const struct label_line *line = &label->lines[i];
		size_t first = next;

		condense(line->text, width, text);
		printf("%4u  %-*s  ", line->number, width, text);
		for (; next < list->count &&
		       list->items[next].line == line->number;
		     next++) {
			printf("%*s", next > first ? width + 8 : 0, "");
			show_meaning(&list->items[next], geometry);
		}
		if (next == first)
			show_role(line);
	}

	printf("\n%zu defect%s. By default, 'wdtool format' marks the whole track of each.\n",
	       list->count, plural(list->count));
	if (*label->inferred.fields)
		printf("There is no heading; the only order that fits is %s.\n",
		       label_order_text(&label->inferred, order));
	if (!geometry->cylinders)
		puts("Give --drive or --geometry to check them against the drive.");
}

static void show_track(const struct defect *defects, size_t count,
		       const struct wd_geometry *geometry)
{
	static const char *const texts[NR_DEFECT_SOURCES] = {
		[DEFECT_LABEL] = "the label",
		[DEFECT_MARK] = "bad-block mark",
		[DEFECT_BAD144] = "bad144 table",
		[DEFECT_FAT] = "FAT bad cluster",
	};
	u64 sectors[NR_DEFECT_SOURCES] = { 0 };
	char text[RANGES_SIZE];
	size_t i;

	/* Bit 0 stands for a defect that names no sector. */
	for (i = 0; i < count; i++)
		sectors[defects[i].source] |= WD_SECTOR_BIT(defects[i].sector);
	for (i = 0; i < NR_DEFECT_SOURCES; i++)
		if (sectors[i])
			printf("%5u %4u  %-15s  %s\n", defects->cylinder,
			       defects->head, texts[i],
			       sectors[i] & 1 ?
				       "whole track" :
				       ranges_text(sectors[i] >>
							   geometry->zero_based,
						   text));
}

void show_defects(const struct defect_list *list,
		  const struct wd_geometry *geometry)
{
	size_t i, count;

	if (list->count)
		puts("  Cyl Head  Source           Sectors");
	for (i = 0; i < list->count; i += count) {
		defects_on_track(list, list->items[i].cylinder,
				 list->items[i].head, &count);
		show_track(&list->items[i], count, geometry);
	}
	if (list->count)
		putchar('\n');
}

static json_object *defect_json(const struct defect *defect,
				const struct wd_geometry *geometry)
{
	json_object *object = json_object_new_object(), *array;
	u64 slots = slots_of(defect, geometry);

	json_add_place(object, geometry,
		       (struct chs){ defect->cylinder, defect->head,
				     defect->sector });
	if (defect->scales)
		json_add_number(object, "bfi", defect->bfi);
	if (defect->bits)
		json_add_number(object, "bits", defect->bits);
	if (defect->type)
		json_add_text(object, "type", defect->type == 'C' ? "C" : "U");
	for (array = slots ? json_add_array(object, "slots") : NULL; slots;
	     slots &= slots - 1)
		json_add_number(array, NULL, wd_lowest_bit(slots));
	json_add_text(object, "source", defect_source_names[defect->source]);
	if (defect->line)
		json_add_number(object, "line", defect->line);
	return object;
}

void show_defects_json(json_object *root, const struct defect_list *list,
		       const struct wd_geometry *geometry)
{
	struct json_writer out = { .stream = stdout };
	size_t i;

	json_write_members(&out, root);
	json_write_list(&out, "defects");
	for (i = 0; i < list->count; i++)
		json_write_item(&out, defect_json(&list->items[i], geometry));
	json_write_end(&out);
}

void show_blocks(struct block_list *blocks, bool for_fat,
		 const struct defect_list *list,
		 const struct wd_geometry *geometry)
{
	const char *program = for_fat ? "mkfs.fat" : "mke2fs -b 1024";
	u32 head = for_fat ? FAT_HEAD_BLOCKS(blocks->nr_sectors) :
			     EXT2_HEAD_BLOCKS;

	blocks_print(blocks, list, geometry, stdout);
	/* mkfs.fat 4.2 takes an empty line, but fails on an empty file. */
	if (!blocks->count && for_fat)
		putchar('\n');

	notice("%u bad block%s of 1 KiB, counted from sector %u, for '%s -l'",
	       blocks->count, plural(blocks->count), blocks->start, program);
	if (blocks->count && blocks->first < head)
		notice("block %u may lie in the tables at the start; if %s refuses it, start the partition after it",
		       blocks->first, program);
	if (blocks->count && for_fat &&
	    blocks->last + FAT_TAIL_BLOCKS >=
		    blocks->nr_sectors / BLOCK_SECTORS)
		notice("block %u may lie past the last cluster; if mkfs.fat refuses it, end the partition before it",
		       blocks->last);
}
