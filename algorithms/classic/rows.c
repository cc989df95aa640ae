/* Classic as it is taught, in plain C.  It adds one row at a time, where a row is one operand times
 * one limb of the other. */
#pragma once
#include "../arithmetic/limbs.c"

/* r[0..n] = r[0..n) + a[0..n) * m. */
INLINE void add_row(limb *r, const limb *a, size_t n, limb m) {
    r[n] = plain_add_multiple(r, r, a, n, m);
}

INLINE void multiply_rows(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    limbs_zero(r, an);
    for (size_t j = 0; j < bn; j++) {
        add_row(r + j, a, an, b[j]);
    }
}

/* Sets r[0..2n) = a[0..n)^2.  The first loop sums the products a[i] * a[j] for i < j.  The second
 * loop doubles that sum and adds the diagonal, which is the squares a[i]^2. */
INLINE void square_rows(limb *r, const limb *a, size_t n) {
    limbs_zero(r, n);
    for (size_t i = 0; i < n; i++) {
        add_row(r + 2 * i + 1, a + i + 1, n - i - 1, a[i]);
    }
    wide sum = 0;
    for (size_t i = 0; i < n; i++) {
        wide diagonal = (wide)a[i] * a[i];
        sum = (sum >> 64) + 2 * (wide)r[2 * i] + (limb)diagonal;
        r[2 * i] = (limb)sum;
        sum = (sum >> 64) + 2 * (wide)r[2 * i + 1] + (limb)(diagonal >> 64);
        r[2 * i + 1] = (limb)sum;
    }
}

INLINE void classic_rows(limb *r, const limb *a, size_t an, const limb *b, size_t bn) {
    if (b) {
        multiply_rows(r, a, an, b, bn);
    } else {
        square_rows(r, a, an);
    }
}
