// SPDX-License-Identifier: GPL-2.0-only
/* The core, plugged into the model: ports, interrupt and a virtual clock. */
#include "lib/device/sim_host.h"

static struct sim_host *host_of(struct wd_card *card)
{
	return (struct sim_host *)card;
}

static unsigned int port_of(enum wd_reg reg)
{
	return reg == WD_REG_CONTROL ? SIM_PORT_3F6 : reg;
}

static uint16_t port_in(struct sim_host *host, enum wd_reg reg,
			unsigned int width)
{
	host->now_ns += SIM_ACCESS_NS;
	return sim_read(host->sim, host->now_ns, port_of(reg), width);
}

static void port_out(struct sim_host *host, enum wd_reg reg, unsigned int width,
		     uint16_t value)
{
	host->now_ns += SIM_ACCESS_NS;
	sim_write(host->sim, host->now_ns, port_of(reg), width, value);
}

static u8 host_read(struct wd_card *card, enum wd_reg reg)
{
	return port_in(host_of(card), reg, 1);
}

static void host_write(struct wd_card *card, enum wd_reg reg, u8 value)
{
	port_out(host_of(card), reg, 1, value);
}

static void host_read_data(struct wd_card *card, u8 *data,
			   unsigned int nr_words)
{
	unsigned int i;

	for (i = 0; i < 2 * nr_words; i += 2) {
		uint16_t word = port_in(host_of(card), WD_REG_DATA, 2);

		data[i] = word & 0xff;
		data[i + 1] = word >> 8;
	}
}

static void host_write_data(struct wd_card *card, const u8 *data)
{
	unsigned int i;

	for (i = 0; i < WD_SECTOR_SIZE; i += 2)
		port_out(host_of(card), WD_REG_DATA, 2,
			 data[i] | data[i + 1] << 8);
}

static u64 host_now_us(struct wd_card *card)
{
	return host_of(card)->now_ns / 1000;
}

static void on_irq(void *context, bool level)
{
	struct sim_host *host = context;

	if (level) {
		host->irq_pending = true;
		host->irq_ns = host->now_ns;
	}
}

/* Event by event, so that an interrupt gets its own time. */
static void run_until(struct sim_host *host, u64 end_ns, bool or_irq)
{
	while (host->now_ns < end_ns && !(or_irq && host->irq_pending)) {
		u64 next_ns = sim_next_event(host->sim);

		if (next_ns > host->now_ns)
			host->now_ns = next_ns < end_ns ? next_ns : end_ns;
		sim_advance(host->sim, host->now_ns);
	}
}

void sim_host_pass_us(struct sim_host *host, u32 us)
{
	run_until(host, host->now_ns + us * 1000ULL, false);
}

static void host_pass_us(struct wd_card *card, u32 us)
{
	sim_host_pass_us(host_of(card), us);
}

static bool host_wait_irq(struct wd_card *card, u32 timeout_us, u32 *when_us)
{
	struct sim_host *host = host_of(card);
	bool sleeps = !host->irq_pending;

	if (sleeps) {
		run_until(host, host->now_ns + timeout_us * 1000ULL, true);
		if (!host->irq_pending)
			return false;
		run_until(host, host->now_ns + host->wake_ns, false);
	}
	host->irq_pending = false;
	*when_us = host->irq_ns / 1000;
	if (sleeps)
		wd_taskfile_interrupt(&host->taskfile);
	return true;
}

static const struct wd_host_ops host_ops = {
	.read = host_read,
	.write = host_write,
	.read_data = host_read_data,
	.write_data = host_write_data,
	.now_us = host_now_us,
	.delay_us = host_pass_us,
	.sleep_us = host_pass_us,
	.wait_irq = host_wait_irq,
};

int sim_host_open(struct sim_host *host, const char *const paths[2],
		  struct problem *problem)
{
	char error[sizeof(problem->text)];
	const char *wrong;

	memset(host, 0, sizeof(*host));
	wd_taskfile_init(&host->taskfile, &host->card, &host_ops);
	host->sim = sim_open(paths, on_irq, host, error, sizeof(error));
	if (!host->sim)
		return refuse(problem, "%s", error);

	wrong = wd_taskfile_detect(&host->taskfile);
	if (wrong) {
		sim_host_close(host);
		return failure(problem, "%s", wrong);
	}
	return 0;
}

void sim_host_close(struct sim_host *host)
{
	sim_close(host->sim, host->now_ns);
}
