/* What the C checks share.  check_kernels.c runs them. */
#ifndef CHECK_H
#define CHECK_H

#include <stdlib.h>
#include <string.h>

#include "algorithms.h"

__extension__ typedef unsigned __int128 pair;

/* check_support.c */

/* Counts one check.  If it failed, prints the message. */
__attribute__((format(printf, 2, 3))) void expect(bool passed, const char *format, ...);

/* Prints the counts, and returns whether there were checks and all passed. */
bool report(void);

uint64_t draw(void);
size_t between(size_t low, size_t high);

/* An allocation of exactly n limbs, none of them zero. */
limb *junk(size_t n);
limb *hard_operand(size_t n);
bool is_product(const limb *r, const limb *a, size_t an, const limb *b, size_t bn);

const algorithm *find_row(const kernel_set *set, const char *name);
options random_options(const kernel_set *set, const algorithm *row, lengths lengths);

/* Each of these is in the file of its name. */
void check_products(const kernel_set *set);
void check_contracts(const kernel_set *set);
void check_float_state(const kernel_set *set);

#endif
