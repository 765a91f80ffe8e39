// SPDX-License-Identifier: GPL-2.0-only
/* Reading through a BIOS, which tells less than a task file does. */
#include "lib/device/agent/remote_card.h"

#define BIOS_CHECK_BYTES 4
/* So many clean sectors settle whose code it is; so many are tried on a track. */
#define PROOFS_NEEDED 2
#define PROOF_TRIES   4

/* Past its geometry, one BIOS refuses and another delivers some other sector. */
unsigned int bios_reaches(const struct remote_card *remote,
			  const struct wd_command *command)
{
	unsigned int id = wd_sector_id(&remote->drive->geometry,
				       command->sector);
	const struct agent_drive *far = &remote->far;

	if (command->cylinder >= far->cylinders ||
	    command->head >= far->heads || !id || id > far->sectors)
		return 0;
	return command->count < far->sectors + 1 - id ? command->count :
							far->sectors + 1 - id;
}

static enum wd_fault read_one(struct remote_card *remote,
			      struct wd_command command, u8 code, u8 flags)
{
	enum wd_fault fault = WD_FAULT_NO_ID;

	command.code = code;
	command.count = 1;
	if (bios_reaches(remote, &command))
		fault = remote_read(remote, &command, flags);
	return fault ? fault : result_fault(remote->exchange->reply.results);
}

static bool proof_is_open(const struct code_proof *proof)
{
	return proof->nr_ours < PROOFS_NEEDED &&
	       proof->nr_foreign < PROOFS_NEEDED;
}

/* Only a sector that the controller finds clean shows what its code is. */
static void try_proof(struct remote_card *remote, struct wd_command at)
{
	const struct exchange *exchange = remote->exchange;
	struct code_proof *proof = &remote->proof;
	u8 raw[WD_RAW_SIZE] = { 0 };
	enum wd_fault fault;

	if (read_one(remote, at, WD_CMD_READ, 0))
		return;
	memcpy(raw, exchange->slots[0], WD_SECTOR_SIZE);
	fault = read_one(remote, at, WD_CMD_READ_LONG, 0);
	if (fault == WD_FAULT_ABORTED)
		proof->nr_foreign++;
	if (fault || memcmp(raw, exchange->slots[0], WD_SECTOR_SIZE) != 0)
		return;
	memcpy(raw + WD_SECTOR_SIZE, exchange->reply.detail.check,
	       BIOS_CHECK_BYTES);
	if (wd_ecc_syndrome(WD_CODE_MFM, raw))
		proof->nr_foreign++;
	else
		proof->nr_ours++;
}

static bool code_is_ours(struct remote_card *remote,
			 const struct wd_command *wanted)
{
	struct code_proof *proof = &remote->proof;
	struct wd_command at = proof->clean.count ? proof->clean : *wanted;
	unsigned int sectors = remote->drive->geometry.sectors, i;

	if (proof_is_open(proof) && !proof->tried) {
		proof->tried = true;
		for (i = 0; i < PROOF_TRIES && proof_is_open(proof); i++) {
			try_proof(remote, at);
			at.sector = at.sector % sectors + 1;
		}
		if (proof->nr_foreign >= PROOFS_NEEDED)
			notice("%s: this BIOS gives no check bytes of a known code, so damaged sectors can only be read again, not mended",
			       remote->exchange->end.name);
	}
	return proof->nr_ours >= PROOFS_NEEDED &&
	       wd_ecc_code(BIOS_CHECK_BYTES, sectors) == WD_CODE_MFM;
}

/* A cache would deliver as clean the sector that was just corrected. */
static void empty_cache(struct remote_card *remote, struct wd_command command)
{
	if (remote->far.heads > 1)
		command.head = !command.head;
	else
		command.cylinder = command.cylinder ? command.cylinder - 1 : 1;
	read_one(remote, command, WD_CMD_READ, AGENT_NO_DATA);
}

/* Of several sectors a BIOS says only that one failed; single reads find it. */
static enum wd_fault read_run(struct remote_card *remote,
			      struct wd_command *command, u8 flags)
{
	enum wd_fault fault;

	if (remote->singly)
		command->count = 1;
	fault = remote_read(remote, command, flags);
	if (command->count == 1 || fault == WD_FAULT_TIMEOUT ||
	    !wd_fault_of_sector(fault))
		return fault;
	if (fault == WD_FAULT_CORR)
		empty_cache(remote, *command);
	remote->singly = true;
	command->count = 1;
	return remote_read(remote, command, flags);
}

enum wd_fault bios_read(struct remote_card *remote, struct wd_command command,
			u8 flags)
{
	enum wd_fault fault;

	command.count = bios_reaches(remote, &command);
	if (!command.count)
		return WD_FAULT_NO_ID;
	/* For the ladder, a plain read stands in. */
	if (command.code == WD_CMD_READ_LONG &&
	    !code_is_ours(remote, &command)) {
		if (remote->op->code == WD_OP_READ_LONG)
			return WD_FAULT_ABORTED;
		command.code = WD_CMD_READ;
	}
	fault = read_run(remote, &command, flags);
	if (!fault && command.code == WD_CMD_READ &&
	    !result_fault(remote->exchange->reply.results))
		remote->proof.clean = command;
	return fault;
}
