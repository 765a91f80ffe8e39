// SPDX-License-Identifier: GPL-2.0-only
/*
 * The searches that mend a sector whose check bytes do not match its data.
 * docs/internals/recovery.md has the odds of each.
 */
#include "lib/record/repair.h"

#define MAX_RAW_BITS  (8 * WD_RAW_SIZE)
#define MAX_PAIR_SPAN 11
#define NR_BUCKETS    32768
/* A burst leaves at least a quarter of the sector to know it by. */
#define MAX_KNOWN_BURST (WD_SECTOR_SIZE * 3 / 4)
/* A multiple of the period of any fill pattern in use */
#define FILL_PERIOD 48

const char *const repair_names[NR_REPAIR_KINDS] = {
	[REPAIR_BURST] = "burst",
	[REPAIR_TWO_BITS] = "two-bits",
	[REPAIR_TWO_BURSTS] = "two-bursts",
	[REPAIR_SOLVED] = "solved",
	[REPAIR_FILL] = "fill",
	[REPAIR_COPY] = "copy",
};

struct search {
	enum repair_kind kind;
	unsigned int span; /* of each burst */
	enum wd_grade grade;
};

/* For each code, the safest first. Cut check bytes can place no error. */
static const struct search searches[WD_CODE_RLL_CUT + 1][REPAIR_MAX_SEARCHES] = {
	[WD_CODE_MFM] = {
		{ REPAIR_BURST, WD_SPAN_CORRECTED, WD_GRADE_CORRECTED },
		{ REPAIR_BURST, WD_SPAN_PROBABLE, WD_GRADE_PROBABLE },
		{ REPAIR_TWO_BITS, 1, WD_GRADE_PROBABLE },
	},
	[WD_CODE_RLL] = {
		{ REPAIR_BURST, 28, WD_GRADE_CORRECTED },
		{ REPAIR_TWO_BURSTS, 8, WD_GRADE_CORRECTED },
		{ REPAIR_BURST, 35, WD_GRADE_PROBABLE },
		{ REPAIR_TWO_BURSTS, MAX_PAIR_SPAN, WD_GRADE_PROBABLE },
	},
};

static unsigned int raw_bits(enum wd_code code)
{
	return 8 * (WD_SECTOR_SIZE + wd_ecc_size(code));
}

static u64 count_patterns(enum wd_code code, const struct search *search)
{
	u64 bursts = (u64)raw_bits(code) << (search->span - 1);

	return search->kind == REPAIR_BURST ? bursts :
					      bursts * (bursts - 1) / 2;
}

/*
 * Two bursts A and B that end i and i + d bits before the end of the sector give
 * the syndrome x^i (A + x^d B). Divided by x^i, its bits above A are thus those
 * of x^d B. So the quotients are hashed by those bits, and each x^d B is looked
 * up: A is never enumerated.
 */
struct pair_search {
	const struct wd_vote *vote;
	unsigned int span, nr_bits;
	unsigned int nr_found; /* 2 stands for any that differ */
	u8 *raw;
	u64 quotients[MAX_RAW_BITS];
	u16 next[MAX_RAW_BITS]; /* these two hold i + 1, or 0 */
	u16 buckets[NR_BUCKETS];
};

static u16 *bucket_of(struct pair_search *pairs, u64 value)
{
	return &pairs->buckets[((u32)value >> pairs->span) % NR_BUCKETS];
}

/* False if the burst would begin before the sector does. */
static bool turn_burst(u8 *raw, unsigned int nr_bits, unsigned int from_end,
		       u64 pattern)
{
	struct wd_burst burst = { .last_bit = nr_bits - 1 - from_end,
				  .pattern = pattern };

	while (pattern >> burst.bits)
		burst.bits++;
	if (from_end + burst.bits > nr_bits)
		return false;
	wd_ecc_fix(raw, &burst);
	return true;
}

/* @value is x^@distance times the burst @far. */
static void look_up(struct pair_search *pairs, u64 value, unsigned int distance,
		    u32 far)
{
	u8 raw[WD_RAW_SIZE];
	unsigned int link;

	for (link = *bucket_of(pairs, value); link;
	     link = pairs->next[link - 1]) {
		u64 near = pairs->quotients[link - 1] ^ value;

		if (near >> pairs->span || !(near & 1))
			continue;
		memcpy(raw, pairs->vote->majority, sizeof(raw));
		if (!turn_burst(raw, pairs->nr_bits, link - 1, near) ||
		    !turn_burst(raw, pairs->nr_bits, link - 1 + distance, far))
			continue;
		if (!pairs->nr_found) {
			memcpy(pairs->raw, raw, sizeof(raw));
			pairs->nr_found = 1;
		} else if (memcmp(pairs->raw, raw, sizeof(raw)) != 0) {
			pairs->nr_found = 2;
		}
	}
}

static void hash_quotients(struct pair_search *pairs, u64 polynomial)
{
	u64 value = pairs->vote->syndrome;
	unsigned int i;

	memset(pairs->buckets, 0, sizeof(pairs->buckets));
	for (i = 0; i < pairs->nr_bits; i++) {
		pairs->quotients[i] = value;
		pairs->next[i] = *bucket_of(pairs, value);
		*bucket_of(pairs, value) = i + 1;
		value = (value & 1 ? value ^ polynomial : value) >> 1;
	}
}

static u64 times_x(u64 value, u64 polynomial)
{
	value <<= 1;
	return (value ^ polynomial) < value ? value ^ polynomial : value;
}

/* Returns 1 with the mended word in @raw, 0, or 2 if several pairs fit. */
static unsigned int find_pair(const struct wd_vote *vote, unsigned int span,
			      u8 *raw)
{
	static struct pair_search pairs;
	u64 polynomial = wd_ecc_polynomial(vote->code);
	u64 powers[MAX_PAIR_SPAN] = { 1 }; /* from x^distance up */
	unsigned int distance, i;

	pairs.vote = vote;
	pairs.span = span;
	pairs.nr_bits = raw_bits(vote->code);
	pairs.nr_found = 0;
	pairs.raw = raw;
	hash_quotients(&pairs, polynomial);

	for (distance = 1; distance < pairs.nr_bits; distance++) {
		u64 value = times_x(powers[0], polynomial);

		powers[0] = value;
		for (i = 1; i < span; i++)
			powers[i] = times_x(powers[i - 1], polynomial);
		/* In Gray code, so that each step turns one bit of the burst. */
		for (i = 0; i < BIT(span - 1); i++) {
			if (i)
				value ^= powers[1 + __builtin_ctz(i)];
			if (*bucket_of(&pairs, value))
				look_up(&pairs, value, distance,
					(i ^ i >> 1) << 1 | 1);
		}
	}
	return pairs.nr_found;
}

/* Returns as find_pair() does. */
static unsigned int run_search(const struct search *search,
			       const struct wd_vote *vote,
			       struct repair *repair)
{
	struct wd_burst burst;

	*repair = (struct repair){ .kind = search->kind };
	if (search->kind != REPAIR_BURST)
		return find_pair(vote, search->span, repair->raw);
	if (!wd_ecc_find_burst(vote->code, vote->syndrome, search->span,
			       &burst))
		return 0;
	memcpy(repair->raw, vote->majority, sizeof(repair->raw));
	wd_ecc_fix(repair->raw, &burst);
	repair->bits = burst.bits;
	return 1;
}

static struct logged_word *find_word(struct repair_log *log, u64 syndrome)
{
	unsigned int i;

	for (i = 0; i < log->nr_words; i++)
		if (log->words[i].syndrome == syndrome)
			return &log->words[i];
	if (i == REPAIR_MAX_WORDS)
		return NULL;
	log->words[log->nr_words++].syndrome = syndrome;
	return &log->words[i];
}

/* Pay for search @i on @word if that is due. Returns whether to make it now. */
static bool take_search(struct repair_log *log, struct logged_word *word,
			const struct wd_vote *vote, unsigned int i,
			enum repair_scope scope)
{
	const struct search *search = &searches[vote->code][i];
	bool slow = search->kind == REPAIR_TWO_BURSTS;

	if (search->grade <= word->found || word->made & BIT(i) ||
	    (scope == SCOPE_ONE_BURST && search->kind != REPAIR_BURST))
		return false;
	/* Two readings are all that a hopeless zone gets. */
	if (slow && vote->nr_agreeing < 3)
		return false;
	if (!word->paid[i])
		word->paid[i] = odds_spend(&log->odds, vote->code,
					   search->grade,
					   count_patterns(vote->code, search));
	return word->paid[i] && (!slow || scope == SCOPE_ALL);
}

bool repair_bursts(struct repair_log *log, const struct wd_vote *vote,
		   enum repair_scope scope, struct repair *repair)
{
	struct logged_word *word = NULL;
	bool ambiguous = false;
	struct repair other;
	unsigned int i, count;

	if (vote->syndrome && vote->nr_agreeing >= 2)
		word = find_word(log, vote->syndrome);
	if (!word)
		return false;

	repair->grade = WD_GRADE_NONE;
	for (i = 0;
	     i < REPAIR_MAX_SEARCHES && repair->grade < WD_GRADE_CORRECTED;
	     i++) {
		if (!take_search(log, word, vote, i, scope))
			continue;
		word->made |= BIT(i);
		count = run_search(&searches[vote->code][i], vote, &other);
		other.grade = word->paid[i];
		if (count && !repair->grade)
			*repair = other;
		ambiguous |= count > 1 ||
			     (count && memcmp(other.raw, repair->raw,
					      sizeof(other.raw)) != 0);
	}
	if (ambiguous || !repair->grade)
		return false;
	word->found = repair->grade;
	return true;
}

bool repair_as(enum wd_code code, const u8 *raw, const u8 *data,
	       struct repair *repair)
{
	unsigned int first = 0, end = WD_SECTOR_SIZE;

	while (first < end && raw[first] == data[first])
		first++;
	while (first < end && raw[end - 1] == data[end - 1])
		end--;
	if (end - first > MAX_KNOWN_BURST)
		return false;

	*repair = (struct repair){ .grade = WD_GRADE_VERIFIED,
				   .kind = REPAIR_COPY };
	memcpy(repair->raw, raw, sizeof(repair->raw));
	memcpy(repair->raw, data, WD_SECTOR_SIZE);
	return !wd_ecc_syndrome(code, repair->raw);
}

bool repair_as_fill(enum wd_code code, const u8 *raw, struct repair *repair)
{
	static const unsigned int ends[] = { 0, WD_SECTOR_SIZE - FILL_PERIOD };
	u8 fill[WD_SECTOR_SIZE];
	unsigned int end, i;

	for (end = 0; end < ARRAY_SIZE(ends); end++) {
		for (i = ends[end]; i < ends[end] + FILL_PERIOD; i++)
			fill[i % FILL_PERIOD] = raw[i];
		for (i = FILL_PERIOD; i < WD_SECTOR_SIZE; i++)
			fill[i] = fill[i - FILL_PERIOD];
		if (repair_as(code, raw, fill, repair)) {
			repair->kind = REPAIR_FILL;
			return true;
		}
	}
	return false;
}
