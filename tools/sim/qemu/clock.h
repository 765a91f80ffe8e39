/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the rig adds to QEMU's instruction-counting clock.
 */
#ifndef SIM_QEMU_CLOCK_H
#define SIM_QEMU_CLOCK_H

/* The running instruction takes @ns longer than the others. */
void clock_charge(int64_t ns);

/*
 * While a request stands, an idle CPU's clock skips to the next timer. With
 * none, it follows the host's. @change is 1 to add a request, -1 to drop it.
 */
void clock_request_skip(int change);

/* For the CPU's main loop: true if the CPU was idle and time was skipped. */
bool clock_skip_idle(void);

#endif
