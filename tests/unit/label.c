// SPDX-License-Identifier: GPL-2.0-only
/* The label reader: every form it takes, and what it refuses. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "lib/defects/defects.h"

static const struct wd_geometry no_drive;
static const struct wd_geometry st225 = { .cylinders = 615,
					  .heads = 4,
					  .sectors = 17 };
static const struct wd_geometry large = { .cylinders = 1024,
					  .heads = 8,
					  .sectors = 17 };
static const struct wd_geometry rll = { .cylinders = 615,
					.heads = 4,
					.sectors = 26 };

/* "87/2@4410+3C 403/5", or the message. The caller frees it. */
static char *read_label(const char *typed, const struct wd_geometry *geometry)
{
	char *answer;
	size_t size, i;
	FILE *out = open_memstream(&answer, &size);
	struct problem problem;
	struct label label;
	struct text text;

	text_from_stream(&text, fmemopen((char *)typed, strlen(typed), "r"),
			 "label", LABEL_MAX_BYTES);
	text.owns_stream = true;
	if (label_parse(&label, &text, geometry, &problem)) {
		assert_int_equal(problem.status, STATUS_USAGE);
		fputs(problem.text, out);
	}
	for (i = 0; i < label.defects.count; i++) {
		const struct defect *defect = &label.defects.items[i];

		fprintf(out, "%s%u/%u", i ? " " : "", defect->cylinder,
			defect->head);
		if (defect->sector)
			fprintf(out, "/%u", defect->sector);
		if (defect->scales)
			fprintf(out, "@%u", defect->bfi);
		if (defect->bits)
			fprintf(out, "+%u", defect->bits);
		if (defect->type)
			fputc(defect->type, out);
	}
	label_free(&label);
	text_close(&text);
	fclose(out);
	return answer;
}

static void reads(const struct wd_geometry *geometry, const char *typed,
		  const char *expected)
{
	char *answer = read_label(typed, geometry);

	if (strcmp(answer, expected) != 0)
		fail_msg("%s\ngave: %s\nand not: %s", typed, answer, expected);
	free(answer);
}

static void refuses(const struct wd_geometry *geometry, const char *typed,
		    const char *cause)
{
	char *answer = read_label(typed, geometry);

	if (!strstr(answer, cause))
		fail_msg("%s\ngave: %s\nand not: %s", typed, answer, cause);
	free(answer);
}

static void makers_forms(void **state)
{
	reads(&large,
	      "Seagate ST-251\nCYL  HD   BFI\n 91   2  4102\n702 0 10200",
	      "91/2@4102 702/0@10200");
	reads(&large,
	      "MiniScribe 3650\nCylinder  Head  Byte Offset From Index\n150       1     2700\n",
	      "150/1@2700");
	reads(&large,
	      "Mitsubishi MR535\nHD CYL BYTE\n0  300 7000\n3  5  1100\n",
	      "300/0@7000 5/3@1100");
	reads(&large, "Maxtor XT-1085\nHD/CYL/BFI/LEN\n6/0089/09400/11\n",
	      "89/6@9400+11");
	reads(&large, "CDC Wren II\nCYL  HD BYTE  LEN\n0070 01 00508 010\n",
	      "70/1@508+10");
	reads(&st225,
	      "ST-225, two tables\nHD CYL   HD CYL\n1  70    2  500\n0  431\n",
	      "70/1 500/2 431/0");
	reads(&large, "CYL HD BCAI TYPE\n10 1 7200 C\n11 1 7200u\n",
	      "10/1@7200C 11/1@7200U");
	reads(&large, "CYL HD BCD48 C/U\n10 1 150 U\n", "10/1@7200U");
	reads(&large, "CYL HD BCD48 BCAI\n10 1 150 7211\n", "10/1@7211");
	reads(&rll, "C H S\n10 1 26\n", "10/1/26");
}

static void ways_of_typing(void **state)
{
	static const char *const forms[] = {
		"cyl,hd,bfi\n91,2,4102\n7,3,99\n",
		"Cyl.;Hd.;Byte\n91;2;4102;7;3;99\n",
		"\"Head\",\"Cylinder\",\"BFI\"\n\"2\",\"91\",\"4,102\"\n\"3\",\"7\",\"99\"\n",
		"CYL\tHD\tBFI\n91\t\t2\t4 102\n\t\t\n7\t3\t99\t\n",
		"CYL HD BFI\n91 2 4,102   7 3 99 # the last\n",
		"CYL;HD;BFI\n91,2,4102\n7;3;99\n",
		"CYL,HD,BFI\n91.0,2.0,4102.0\n7.0,3.0,99.0\n",
		"CYL;HD;BFI\n91;2;4.102\n7;3;99\n",
		",,,\n,CYL,HD,BFI,\n,91,2,4102,\n,7,3,99,\n",
		"| CYL | HD | BFI |\n|-----|----|-----|\n| 91 | 2 | 4102 |\n| 7 | 3 | 99 |\n",
		"# CYL HD BFI\n91 2 4102\n# 5 1 1\n7 3 99\n",
		"#,CYL,HD,BFI\n1,91,2,4102\n2,7,3,99\n",
		"No. CYL HD BFI  No. CYL HD BFI\n1. 91 2 4102  2. 7 3 99\n",
		"CYL,HD,BFI,Notes\n91,2,4102,\"seen 3, 4 times\"\n7,3,99\n",
		"CYL HD BFI Notes\n91 2 4102 hard to read\n7 3 99\n",
		"cylinder_no,head_no,bytes-from-index\n91,2,4102\n7,3,99\n",
		"Cyl Head Bits From Index\n91 2 4102\n7 3 99\n",
		"Defects by head and cylinder\nS/N 123456\n1987-03-12\n615 cyl\nCYL HD BFI\n=====\n91 2 4102\nPage 2\nHD CYL BFI\n3 7 99\nTotal: 2 defects\n",
		"Cylinders 615 Heads 4\nCyl: 91, Head: 2, BFI: 4102\nHD=3 CYL=7 BFI=99\n",
		"CYL\n91\n7\nHD\n2\n3\nByte Offset\n4102\n99\n",
		"HD: 2, 3\nCYL: 91, 7\nBFI: 4102, 99\n",
		"CYL HD BFI\n91\n7\n2\n3\n4102\n99\n",
		"CYL HD BFI\n91\n2\n4102\n7\n3\n99\n",
		"ST-225 615 cyl 4 heads\n91 2 4102\n7 3 99\n",
		"2/91/4102 3/7/99\n",
		"91\n7\n\n2\n3\n\n4102\n99\n",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(forms); i++)
		reads(&st225, forms[i], "91/2@4102 7/3@99");
}

static void missing_cells(void **state)
{
	reads(&st225, "CYL HD BFI LEN\n91 2\n92 2 - 3\n93 2 40\n",
	      "91/2 92/2+3 93/2@40");
	reads(&st225, "CYL,HD,BFI,LEN\n92,2,,3\n93,2,,\n", "92/2+3 93/2");
	reads(&st225, "CYL\tHD\tBFI\tLEN\n92\t2\t\t3\n", "92/2+3");
	reads(&st225, "HD,CYL,,HD,CYL\n1,70,,2,500\n,,,3,501\n0,9,,,\n",
	      "70/1 500/2 501/3 9/0");
	reads(&st225, "CYL HD BFI Length (bytes)\n9 1 50 2\n", "9/1@50+16");
	reads(&st225, "CYL HD\nnone\n", "");
	refuses(&st225, "CYL,HD,BFI\n92,,300\n", "line 2: the head is missing");
}

static void order_from_geometry(void **state)
{
	reads(&st225, "1 70  2 500\n1 71  3 590\n", "70/1 500/2 71/1 590/3");
	reads(&st225, "2 3\n100 1\n", "2/3 100/1");
	reads(&st225, "2 2\n", "2/2");
	reads(&st225, "70 1\n71 1 900\n", "70/1 71/1@900");
	reads(&st225, "70 1 7200 C\n", "70/1@7200C");
	reads(&large, "70 400 700\n2 5 0\n4000 900 10100\n",
	      "70/2@4000 400/5@900 700/0@10100");
	reads(&no_drive, "3 900\n", "900/3");
	refuses(&st225, "title\n2 3\n1 0\n", "line 2: the order is ambiguous");
	refuses(&st225, "60 1 500 3\n", "ambiguous");
	refuses(&st225, "CYL HD\n1\n2\n3\n0\n", "ambiguous");
	/* Neither is a byte of 2 with a length, nor a sector a byte. */
	refuses(&st225, "1 70  2 900\n", "line 1: cylinder 900 is outside");
	refuses(&st225, "70 1 5\n", "line 1");
}

static void wrong_values(void **state)
{
	refuses(&st225, "CYL HD\n614 3\n615 3\n",
		"label, line 3: cylinder 615 is outside the drive, whose cylinders are 0 to 614");
	refuses(&st225, "CYL HD\n\n614 4\n", "line 3: head 4 is outside");
	refuses(&no_drive, "CYL HD\n2048 0\n", "outside any drive");
	refuses(&st225, "CYL HD\n4294967297 0\n", "cylinder 4294967297 is");
	refuses(&st225, "C H S\n1 1 0\n", "sector 0 is outside");
	refuses(&st225, "CYL HD BFI\n1 1 12000\n",
		"byte 12000 is past the end");
	reads(&rll, "CYL HD BFI\n1 1 12000\n", "1/1@12000");
	refuses(&st225, "CYL HD BCD48\n1 1 211\n", "above the limit of 210");
	refuses(&st225, "CYL HD BCAI TYPE\n1 1 5 X\n", "C or U, not 'X'");
	refuses(&st225, "100 1 900\n700 1 900\n", "line 2: cylinder 700 is");
}

/* Passing over any of these would lose a defect without a word. */
static void doubtful_lines(void **state)
{
	refuses(&st225, "CYL HD\n4O3 1\n", "line 2: '4O3' stands for the cyl");
	refuses(&st225, "CYL HD\nl41 1\n", "'l41'");
	refuses(&st225, "CYL HD\nII 1\n", "'II'");
	refuses(&st225, "l41 1\n100 2\n", "line 1: 'l41'");
	refuses(&st225, "CYL HD\n-5 1\n", "'-5'");
	refuses(&st225, "CYL HD\n141-143 1\n", "'141-143'");
	refuses(&st225, "CYL HD\n1.5 1\n", "'1.5'");
	refuses(&st225, "CYL HD\n100 1\nalso 200 2\n", "line 3: 'also'");
	refuses(&st225, "100 1 scratched\n200 2\n", "line 1");
	refuses(&st225, "CYL HD BFI\n91 2 400 3\n",
		"4 values for the 3 columns");
	refuses(&st225, "CYL HD\n91 2\n92\n", "line 3: 1 value for");
	refuses(&st225, "100 1\nCYL HD\n200 2\n", "line 1: no heading above");
	refuses(&st225, "CYL HD  HD CYL\n1 2 3 0\n", "side by side differ");
	refuses(&st225, "CYL 5 6 7\nHD 1 2\n", "line 2: the head column has 2");
	refuses(&st225, "CYL HD\nunreadable 2\n", "line 2: 'unreadable'");
	refuses(&st225, "CYL,HD\n#REF!,2\n", "line 2: '#REF!'");
	refuses(&st225, "CYL,HD\n#N/A,2\n", "line 2: '#N'");
	refuses(&st225, "HD,CYL,BFI\n,2,500\n", "line 2: 2 values for");
	refuses(&st225, "Dear diary\n", "lists no defects");
}

/* Each of these would fit the drive, but as other defects than were meant. */
static void other_meanings(void **state)
{
	static const struct wd_geometry xt2190 = { .cylinders = 1224,
						   .heads = 15,
						   .sectors = 17 };
	static const char *const cases[][2] = {
		{ "HD CYL BFI LEN\n1. 2 87 4410\n2. 5 403 962",
		  "line 2: '1.' looks" },
		{ "HD CYL BFI LEN\n1) 2 87 4410\n2) 5 403 962",
		  "line 2: the values are parted" },
		{ "HD CYL BFI LEN\n1: 2 87 4410",
		  "line 2: the values are parted" },
		{ "HD CYL BFI LEN\n(1) 2 87 4410",
		  "line 2: the values are parted" },
		{ "HD CYL BFI LEN\n1 2 87 4410",
		  "line 2: the first column may be" },
		{ "HD CYL BFI\n1 2 87\n2 5 403",
		  "line 2: the first column may be" },
		{ "CYL HD\n#1 87 2\n#2 403 5", "line 2: '#1' may be" },
		{ "HD CYL BFI\n2 87 4410\n\" 4 762",
		  "line 3: '\"' stands for the head" },
		{ "HD CYL BFI\n2 87 4410\n\"\" 4 762",
		  "line 3: '\"\"' stands" },
		{ "HD CYL\n2 87  \" 3  \" 90", "line 2: '\"' stands" },
		{ "HD CYL BFI\n2 87 4410\n'' 4 762", "line 3: '''' stands" },
		{ "HD CYL BFI\n2 87 4410\n  4 762",
		  "line 3: the row is short" },
		{ "HD CYL BFI\n2 87 4410\n,, 4 762",
		  "line 3: the row is short" },
		{ "HD CYL BFI\n2 87 4410\n- 4 762",
		  "line 3: the row is short" },
		{ "HD CYL BFI\n2 87 4410\n= 4 762",
		  "line 3: the row is short" },
		{ "HD CYL BFI\n2 87 4410\n... 4 762",
		  "line 3: the row is short" },
		{ "CYL HD BFI\n87 2 4410\n    3    1",
		  "line 3: the row is short" },
		{ "CYL HD BFI\n1,003 2\n403 5 962",
		  "line 2: '1,003' may be one" },
		{ "CYL HD BFI\n1 003 2\n403 5 962",
		  "line 2: '1 003' may be one" },
		{ "HD,CYL,BFI\n2,1,103", "line 2: '1,103' may be one" },
		{ "CYL,HD,BFI,LEN\n87,2,4,410", "line 2: '4,410' may be one" },
		{ "CYL HD BFI LEN\n87 2 -- 3",
		  "line 2: the values are parted" },
		{ "CYL HD\n87 2,3,4", "line 2: the values are parted" },
		{ "CYL HD\n87 2/1/0", "line 2: the values are parted" },
		{ "CYL HD BFI\n87 2,3", "line 2: the values are parted" },
		{ "CYL HD\n87 2 3 4",
		  "line 2: the numbers after the cylinder" },
		{ "CYL,HD,BFI\n87,2,3",
		  "line 2: the numbers after the cylinder" },
		{ "Cyl 87 Head 2,3\nCyl 403 Head 5",
		  "line 1: no heading above" },
		{ "Head 2\n3 412", "line 1: 'Head'" },
		{ "CYL BFI\n3 412", "line 1: the heading must name both" },
		{ "CYL HD\n87 2\nalso 403-5", "line 3: 'also'" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++)
		refuses(&xt2190, cases[i][0], cases[i][1]);
	reads(&xt2190, "CYL HD BFI\n87/2 4410  90/3 12", "87/2@4410 90/3@12");
	reads(&xt2190, "CYL HD BFI\n403 5 962\n 87 2", "403/5@962 87/2");
	reads(&xt2190, "HD CYL BFI\n2 87 4410\n5 403", "87/2@4410 403/5");
	reads(&xt2190, "HD CYL BFI\n1 87 4410\n2 403 9", "87/1@4410 403/2@9");
	reads(&xt2190, "CYL HD  CYL HD\n87 2    3 4", "87/2 3/4");
}

/* With no room for doubt: cylinders and bytes too large to be anything else. */
static void random_labels_read_back(void **state)
{
	static const char *const gaps[] = { " ", "   ", "\t", ",", "; ", "/" };
	unsigned int seed = 1, round, i;

	for (round = 0; round < 200; round++) {
		const char *gap = gaps[rand_r(&seed) % ARRAY_SIZE(gaps)];
		bool swapped = round & 1, padded = round & 2;
		unsigned int per_line = 1 + rand_r(&seed) % 3;
		char typed[1000] = "", expected[1000] = "";
		char *to = typed, *want = expected;

		if (round & 4)
			to += sprintf(to, "%s%s%s%sBFI\r\n",
				      swapped ? "HD" : "CYL", gap,
				      swapped ? "CYL" : "HD", gap);
		for (i = 1; i <= 20; i++) {
			unsigned int c = 16 + rand_r(&seed) % 1000;
			unsigned int h = rand_r(&seed) % 8;
			unsigned int b = 1100 + rand_r(&seed) % 9000;

			to += sprintf(to, "%0*u%s%0*u%s%u%s", padded * 4,
				      swapped ? h : c, gap, padded * 4,
				      swapped ? c : h, gap, b,
				      i % per_line ? gap : "\r\n");
			want += sprintf(want, " %u/%u@%u", c, h, b);
		}
		reads(&large, typed, expected + 1);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(makers_forms),
		cmocka_unit_test(ways_of_typing),
		cmocka_unit_test(missing_cells),
		cmocka_unit_test(order_from_geometry),
		cmocka_unit_test(wrong_values),
		cmocka_unit_test(doubtful_lines),
		cmocka_unit_test(other_meanings),
		cmocka_unit_test(random_labels_read_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
