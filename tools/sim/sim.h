/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The model of one card and its drives, as the ISA bus sees it: ports, an
 * interrupt line and time.
 *
 * The caller owns the clock. It starts at 0 when the card is opened, never
 * runs backwards, and must be moved on by SIM_ACCESS_NS for each port access.
 */
#ifndef SIM_SIM_H
#define SIM_SIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SIM_ACCESS_NS 750
#define SIM_NEVER     UINT64_MAX

/* Ports 0 to 7 are 1F0 to 1F7. */
#define SIM_PORT_3F6 8

struct sim;

/* Called at each change of the interrupt line, from within the calls below. */
typedef void sim_irq_fn(void *context, bool level);

/*
 * Power up a card. @paths name the wdsim files of drives 0 and 1; either may
 * be NULL. The first file decides the kind of card; with no file it is a
 * WD1003 with nothing on its cables. On failure the result is NULL, and @error
 * holds the cause.
 */
struct sim *sim_open(const char *const paths[2], sim_irq_fn *irq, void *context,
		     char *error, size_t error_size);
void sim_close(struct sim *sim, uint64_t now_ns);

/* @width is 1 or 2 bytes. Both calls first run the model up to @now_ns. */
uint16_t sim_read(struct sim *sim, uint64_t now_ns, unsigned int port,
		  unsigned int width);
void sim_write(struct sim *sim, uint64_t now_ns, unsigned int port,
	       unsigned int width, uint16_t value);

/* When the model next acts by itself, or SIM_NEVER. */
uint64_t sim_next_event(const struct sim *sim);
void sim_advance(struct sim *sim, uint64_t now_ns);

#endif
