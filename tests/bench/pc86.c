// SPDX-License-Identifier: GPL-2.0-only
/*
 * Boot a floppy on the PC of support/pc.h, with libx86emu as its CPU and its
 * serial line on stdin and stdout. When stdin ends, write a report in JSON.
 *
 * usage: pc86 8088|286 at|xt FLOPPY REPORT KEYS DRIVE [DRIVE]
 *
 * The near end's own time is free, but each of its turns costs LATENCY_NS. What
 * it sends while the agent is deaf is dropped. So a run takes the same virtual
 * time however busy the host is.
 */
#include <err.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "lib/base/base.h"
#include "support/pc.h"

/* It redefines u8 and the like, so it comes last. */
#include <x86emu.h>

/* As long as a USB adapter holds back a short burst. */
#define LATENCY_NS 16000000
/* By now the agent has said whatever it will. */
#define STILL_NS 200000000
/* With interrupts off, a loop may count its polls, so only so much is skipped. */
#define MAX_COUNTED_SKIP_NS 100000

/* In half cycles. They add up: no fetch is taken to overlap any execution. */
static const struct cpu {
	const char *name;
	unsigned int khz; /* less the 7% and 5% that the refresh of RAM takes */
	unsigned int instruction, code_byte, data_access, data_byte;
	unsigned int repeat, jump, arithmetic, shift, port_access, port_byte;
	unsigned int tick_us, character_us; /* in the BIOS */
} cpus[] = {
	{ "8088", 4440, 4, 8, 10, 8, 12, 24, 300, 60, 8, 10, 270, 700 },
	{ "286", 5700, 4, 3, 8, 0, 8, 14, 44, 16, 14, 0, 90, 250 },
};

static const struct cpu *cpu;
static struct pc pc;
static u64 half_cycle_ps, spare_ps, nr_instructions;
static u64 first_input_ns, last_input_ns, last_output_ns;
static bool repeating, ended;

static void charge(unsigned int half_cycles)
{
	spare_ps += half_cycles * half_cycle_ps;
	pc.now_ns += spare_ps / 1000;
	spare_ps %= 1000;
}

static u8 *resolve(struct pc *unused, u16 segment, u16 offset)
{
	return pc.memory + (((size_t)segment * 16 + offset) & 0xfffff);
}

static bool is_prefix(u8 opcode)
{
	return (opcode & 0xe7) == 0x26 || (opcode & 0xfe) == 0xf2;
}

/* Those of later CPUs, of a coprocessor, and those that Intel never listed. */
static bool is_past_8086(u8 opcode, u8 modrm)
{
	return opcode == 0x0f || (opcode & 0xf0) == 0x60 ||
	       (opcode & 0xf6) == 0xc0 || opcode == 0xd6 || opcode == 0xf1 ||
	       (opcode & 0xf8) == 0xd8 ||
	       ((opcode & 0xfd) == 0x8c && (modrm & 0x20));
}

static int before_instruction(x86emu_t *emu)
{
	static u32 last_address;
	u32 address = emu->x86.R_CS_BASE + emu->x86.R_IP;
	const u8 *code = pc.memory + (address & 0xffff0) + (address & 0xf);

	/* Any jump but the shortest shows as a gap. */
	if (address - last_address > 6)
		charge(cpu->jump);
	last_address = address;
	for (repeating = false; is_prefix(*code); code++)
		repeating |= *code >= 0xf2;
	if (is_past_8086(code[0], code[1]))
		pc_violation(&pc, "an instruction is past the 8086's");
	if ((code[0] & 0xfe) == 0xf6 && (code[1] & 0x20))
		charge(cpu->arithmetic);
	if ((code[0] & 0xfe) == 0xd2)
		charge(cpu->shift);
	charge(cpu->instruction);
	nr_instructions++;
	if ((emu->x86.R_FLG & FB_IF) && pc.now_ns >= pc.next_tick_ns)
		pc_take_tick(&pc);
	return ended || pc.violation;
}

static ssize_t read_input(u8 *bytes, size_t size, int timeout_ms)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	ssize_t count = 0;

	if (poll(&input, 1, timeout_ms) > 0) {
		count = read(STDIN_FILENO, bytes, size);
		ended = count <= 0;
	}
	return count;
}

/* The agent listens, and the line is empty. */
static void near_ends_turn(void)
{
	ssize_t i, count;
	u8 bytes[4096];

	if (pc_queued(&pc.sent)) {
		while (read_input(bytes, sizeof(bytes), 0) > 0)
			;
		while (pc_queued(&pc.sent))
			putchar(pc_queue_take(&pc.sent));
		fflush(stdout);
		last_output_ns = pc.shifted_ns;
	} else if (pc.now_ns < last_input_ns + STILL_NS ||
		   (pc.keys && *pc.keys)) {
		return;
	}
	count = read_input(bytes, sizeof(bytes), -1);
	for (i = 0; i < count; i++)
		pc_receive(&pc, bytes[i],
			   (pc.now_ns > pc.shifted_ns ? pc.now_ns :
							pc.shifted_ns) +
				   LATENCY_NS);
	last_input_ns = pc.now_ns;
	if (!first_input_ns)
		first_input_ns = pc.now_ns;
}

/* Skip whole rounds of a loop of a few instructions that only polls @port. */
static void skip_polling(x86emu_t *emu, u16 port, u8 value)
{
	static u64 last_ns, last_count;
	static u32 last_poll;
	u32 poll = emu->x86.saved_eip << 8 | value;
	u64 round_ns = pc.now_ns - last_ns, wait_ns;

	if (poll == last_poll && nr_instructions - last_count <= 5 &&
	    round_ns < MAX_COUNTED_SKIP_NS) {
		if (port == pc_uart(&pc) + 5 && (value & 0x21) == 0x20 &&
		    !pc_queued(&pc.received))
			near_ends_turn();
		wait_ns = pc_next_change(&pc, port) - pc.now_ns;
		if ((emu->x86.R_FLG & FB_IF) || wait_ns < MAX_COUNTED_SKIP_NS)
			pc.now_ns += (wait_ns - 1) / round_ns * round_ns;
	}
	last_poll = poll;
	last_ns = pc.now_ns;
	last_count = nr_instructions;
}

static void access_port(x86emu_t *emu, u16 port, u32 *value, unsigned int width,
			bool writing)
{
	charge(cpu->port_access + width * cpu->port_byte);
	if (writing) {
		pc_out(&pc, port, width, *value);
		return;
	}
	*value = pc_in(&pc, port, width);
	if (port == 0x1f7 || port == pc_uart(&pc) + 5)
		skip_polling(emu, port, *value);
}

static unsigned int access_bus(x86emu_t *emu, u32 address, u32 *value,
			       unsigned int type)
{
	unsigned int width = (type & 0xff) == X86EMU_MEMIO_16 ? 2 : 1;
	unsigned int kind = type & ~0xff;
	u8 *bytes = pc.memory + (address & 0xfffff);

	if (kind == X86EMU_MEMIO_I || kind == X86EMU_MEMIO_O) {
		access_port(emu, address, value, width, kind == X86EMU_MEMIO_O);
		return 0;
	}
	if (address + width > PC_RAM_BYTES &&
	    (address < PC_ROM || kind != X86EMU_MEMIO_R)) {
		pc_violation(&pc, "an access lies outside 128 KB");
		return 0;
	}
	if (kind == X86EMU_MEMIO_X)
		charge(width * cpu->code_byte);
	else
		charge(cpu->data_access + width * cpu->data_byte +
		       (repeating ? cpu->repeat : 0));
	if (kind != X86EMU_MEMIO_W)
		*value = width == 2 ? get_le16(bytes) : *bytes;
	else if (width == 2)
		put_le16(bytes, *value);
	else
		*bytes = *value;
	return 0;
}

static void set_flag(x86emu_t *emu, u32 flag, bool on)
{
	emu->x86.R_FLG = (emu->x86.R_FLG & ~flag) | (on ? flag : 0);
}

static void call_disk(x86emu_t *emu)
{
	struct bios_registers registers = { emu->x86.R_AX, emu->x86.R_BX,
					    emu->x86.R_CX, emu->x86.R_DX, 0 };

	pc_bios_disk(&pc, &registers, emu->x86.R_ES);
	emu->x86.R_AX = registers.ax;
	emu->x86.R_CX = registers.cx;
	emu->x86.R_DX = registers.dx;
	set_flag(emu, FB_CF, registers.carry);
}

static int call_bios(x86emu_t *emu, u8 number, unsigned int type)
{
	if (number == 0x10) {
		pc_bios_putchar(&pc, emu->x86.R_AL);
	} else if (number == 0x13) {
		call_disk(emu);
	} else if (number == 0x16) {
		emu->x86.R_AX = pc_bios_key(&pc, !emu->x86.R_AH);
		set_flag(emu, FB_ZF, !emu->x86.R_AX);
	} else {
		pc_violation(&pc, "an interrupt that the BIOS lacks");
	}
	return 1;
}

static void load_floppy(const char *path)
{
	static u8 image[1440 << 10];
	FILE *file = fopen(path, "rb");

	if (!file)
		err(2, "%s", path);
	pc.floppy = image;
	pc.floppy_size = fread(image, 1, sizeof(image), file);
	fclose(file);
	if (get_le16(image + 510) != 0xaa55)
		errx(2, "%s is not bootable", path);
}

static void run(void)
{
	x86emu_t *emu = x86emu_new(X86EMU_PERM_RWX, X86EMU_PERM_RW);
	u64 since_halt = 0;

	x86emu_set_memio_handler(emu, access_bus);
	x86emu_set_code_handler(emu, before_instruction);
	x86emu_set_intr_handler(emu, call_bios);
	memcpy(pc.memory + 0x7c00, pc.floppy, 512);
	x86emu_set_seg_register(emu, emu->x86.R_CS_SEL, 0);
	emu->x86.R_IP = 0x7c00;
	/* It returns at each HLT. */
	while (x86emu_run(emu, 0), !ended && !pc.violation) {
		if (nr_instructions - since_halt <= 2)
			pc_violation(&pc, "the machine has stopped");
		since_halt = nr_instructions;
		emu->x86.mode &= ~_MODE_HALTED;
		pc_pass_until(&pc, pc.next_tick_ns);
	}
	x86emu_done(emu);
}

static void report(const char *path)
{
	json_object *root = json_object_new_object();

	json_add_decimal(root, "seconds",
			 (double)(last_output_ns - first_input_ns) / 1e9, 2);
	json_add_number(root, "instructions", (int64_t)nr_instructions);
	json_add_number(root, "overruns", (int64_t)pc.nr_overruns);
	json_add_number(root, "retrying_reads", (int64_t)pc.nr_retrying_reads);
	json_add_text(root, "violation", pc.violation);
	for (char *end = pc.screen; (end = strchr(end, '\r'));)
		*end = '\n';
	json_add_text(root, "screen", pc.screen);
	if (json_object_to_file(path, root))
		errx(1, "cannot write %s", path);
	json_object_put(root);
}

static void ignore_irq(void *context, bool level)
{
}

int main(int argc, char **argv)
{
	char error[400];

	if (argc < 7 || argc > 8)
		errx(2, "see the head of tests/bench/pc86.c");
	cpu = &cpus[strcmp(argv[1], cpus[0].name) != 0];
	half_cycle_ps = 500000000 / cpu->khz;
	pc.tick_ns = cpu->tick_us * 1000;
	pc.character_ns = cpu->character_us * 1000;
	pc.xt = !strcmp(argv[2], "xt");
	pc.keys = argv[5];
	pc.resolve = resolve;
	load_floppy(argv[3]);
	pc.sim = sim_open((const char *[]){ argv[6], argv[7] }, ignore_irq,
			  NULL, error, sizeof(error));
	if (!pc.sim)
		errx(2, "%s", error);

	pc_power_on(&pc);
	run();
	sim_close(pc.sim, pc.now_ns);
	report(argv[4]);
	if (pc.violation)
		errx(1, "%s", pc.violation);
	return 0;
}
