// SPDX-License-Identifier: GPL-2.0-only
/* What the operations of a rescue show of the drive as a whole. */
#include "lib/rescue/passes.h"

/* The driver reads with other heads too, so one fault may be theirs. */
#define MAX_WRITE_FAULTS 3

static void note_write_fault(struct symptoms *symptoms, const struct wd_op *op)
{
	if (op->fault != WD_FAULT_WRITE)
		symptoms->write_faults[op->head] = 0;
	else if (++symptoms->write_faults[op->head] >= MAX_WRITE_FAULTS)
		symptoms->faulty_heads |= BIT(op->head);
}

/*
 * The driver checks the position wherever IDs are missing. It had been lost only
 * if the next read of that track finds them all.
 */
static void note_position(struct rescue *rescue, const struct wd_op *op)
{
	u32 track = op->cylinder * shape(rescue)->heads + op->head;
	struct track_state *state = &rescue->tracks[track];
	struct symptoms *symptoms = &rescue->symptoms;
	unsigned int sector, remedies = 0;
	bool missed = false;

	wd_for_each_sector(sector, op->sectors) {
		missed |= op->result[sector].first_fault == WD_FAULT_NO_ID;
		remedies |= op->result[sector].tried;
	}
	if (!missed && !op->fault) {
		if (state->remedies & BIT(WD_REMEDY_CARD_RETRIES))
			symptoms->nr_offsets++;
		else if (state->remedies & BIT(WD_REMEDY_RESTORE))
			symptoms->nr_lost_positions++;
	}
	/* A search for a rare ID gets every remedy, and ends by chance. */
	if (state->live && (op->policy != WD_POLICY_GENTLE ||
			    op->sectors & ~rescue_sets(rescue, track).fresh))
		remedies &= state->remedies;
	if (remedies & BIT(WD_REMEDY_CARD_RETRIES) &&
	    symptoms->restored_track < count_tracks(rescue))
		rescue->tracks[symptoms->restored_track].remedies &=
			~BIT(WD_REMEDY_RESTORE);
	if (remedies & BIT(WD_REMEDY_RESTORE))
		symptoms->restored_track = track;
	state->remedies = remedies;
}

void symptoms_note(struct rescue *rescue)
{
	const struct wd_op *op = &rescue->op;

	if (op->cylinder >= shape(rescue)->cylinders ||
	    op->head >= shape(rescue)->heads)
		return;
	note_write_fault(&rescue->symptoms, op);
	note_position(rescue, op);
}
