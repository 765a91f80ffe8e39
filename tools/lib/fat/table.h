/* SPDX-License-Identifier: GPL-2.0-only */
/* Clusters and their chains, for the code that reads directories. */
#ifndef LIB_FAT_TABLE_H
#define LIB_FAT_TABLE_H

#include "lib/fat.h"

#define FIRST_CLUSTER 2

static inline u32 fat_cluster_lba(const struct fat *fat, unsigned int cluster)
{
	return fat->data_start +
	       (cluster - FIRST_CLUSTER) * fat->cluster_sectors;
}

/* The table's entry, with FAT12's special values widened to 16 bits. */
unsigned int fat_entry(const struct fat *fat, unsigned int cluster);

/*
 * Follow a chain for at most @limit clusters, claiming each. No cluster can be
 * claimed twice, which ends loops and cross-links and keeps the time linear.
 * Returns how many were claimed; @ended tells if the last is marked as such.
 */
unsigned int fat_claim_chain(struct fat *fat, unsigned int cluster,
			     unsigned int limit, bool *ended);
void fat_forget_claims(struct fat *fat);

#endif
