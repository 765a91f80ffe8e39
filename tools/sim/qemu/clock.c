// SPDX-License-Identifier: GPL-2.0-only
/*
 * Virtual time for the rig: port accesses cost time, and idle time costs none.
 * Built inside QEMU 7.2, and called with its big lock held.
 */
#include "qemu/osdep.h"

#include "exec/exec-all.h"
#include "qemu/seqlock.h"
#include "qemu/timer.h"
#include "sysemu/cpu-timers.h"
#include "sysemu/cpus.h"
#include "sysemu/runstate.h"
#include "timers-state.h"

#include "sim/qemu/clock.h"

static int nr_skip_requests;

static void advance_clock(int64_t ns)
{
	TimersState *state = &timers_state;

	seqlock_write_lock(&state->vm_clock_seqlock, &state->vm_clock_lock);
	qatomic_set_i64(&state->qemu_icount_bias, state->qemu_icount_bias + ns);
	seqlock_write_unlock(&state->vm_clock_seqlock, &state->vm_clock_lock);
}

/*
 * The CPU was given as many instructions as fit before the next timer. Take
 * back those that no longer fit, or the timer would be late.
 */
static void shorten_budget(CPUState *cpu, int64_t instructions)
{
	uint16_t *slice = &cpu_neg(cpu)->icount_decr.u16.low;
	int64_t from_extra = MIN(instructions, cpu->icount_extra);
	int64_t from_slice = MIN(instructions - from_extra, *slice);

	cpu->icount_extra -= from_extra;
	*slice -= from_slice;
	cpu->icount_budget -= from_extra + from_slice;
}

void clock_charge(int64_t ns)
{
	advance_clock(ns);
	if (current_cpu)
		shorten_budget(current_cpu, icount_round(ns));
}

void clock_request_skip(int change)
{
	nr_skip_requests += change;
}

/*
 * QEMU's own sleep=off skips the same time, but in another thread: two context
 * switches for each interrupt, which is slow on a busy host.
 */
bool clock_skip_idle(void)
{
	int64_t ns;

	if (!nr_skip_requests || !runstate_is_running() ||
	    !all_cpu_threads_idle())
		return false;

	ns = qemu_clock_deadline_ns_all(QEMU_CLOCK_VIRTUAL,
					QEMU_TIMER_ATTR_ALL);
	if (ns < 0)
		return false;

	advance_clock(ns);
	qemu_clock_run_timers(QEMU_CLOCK_VIRTUAL);
	return true;
}
