/* What the recursive algorithms need of dispatch.c, which in turn calls them. */

/* r[0..an+bn) = a * b, or a^2 if b is NULL, by the algorithm that suits the size and is no higher
 * than `ceiling`, itself at most TOOM5.  The lengths may come in either order, and may be zero. */
static void multiply_part(limb *r, const limb *a, size_t an, const limb *b, size_t bn,
                          limb *scratch, const options *options, algorithm_id ceiling);

/* Scratch for multiply_part() on operands of at most n limbs, whatever the thresholds.
 *
 * Classic takes under 8n + 256.  Any other step takes under 5n + 64 for itself and passes on at
 * most n/2 + 2 limbs.  So the bound follows by induction from 88 limbs up; below that, the 2,048
 * covers the 64 of every level that is left. */
INLINE size_t part_scratch(size_t n) { return 12 * n + 2048; }
