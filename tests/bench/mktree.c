// SPDX-License-Identifier: GPL-2.0-only
/* Write a seeded tree to a directory, or into a Unix volume of a given size. */
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/tree.h"

static void write_volume(const struct tree *tree, const char *name,
			 const char *kind)
{
	int fd = open(name, O_RDWR);
	off_t size = lseek(fd, 0, SEEK_END);
	u8 *volume = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd,
			  0);

	if (volume == MAP_FAILED)
		err(1, "%s", name);
	unix_volume_make(tree, kind, volume, size / WD_SECTOR_SIZE);
}

int main(int argc, char **argv)
{
	struct tree tree;

	if (argc != 5 && argc != 6)
		errx(2,
		     "usage: mktree STYLE SEED NODES DIRECTORY|VOLUME [KIND]");
	tree_make(&tree, argv[1], strtoul(argv[2], NULL, 10),
		  strtoul(argv[3], NULL, 10));
	if (argc == 5)
		tree_write(&tree, argv[4]);
	else
		write_volume(&tree, argv[4], argv[5]);
	free(tree.nodes);
	return 0;
}
