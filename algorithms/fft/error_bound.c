/* Why the FFT is exact: a bound on the error of every coefficient, which must stay below 1/2.
 *
 * The argument is Percival's (Math. Comp. 72, 2003), with the roundings of this code.  Errors are
 * relative, in units of u = 2^-53, and |x| is the Euclidean norm.
 *
 * Say that a step of a transform *errs by e* if both of these hold:
 *
 *   (1) its result is off by at most e times the norm of the exact result;
 *   (2) the factor by which an input reaches an output, of magnitude 1, is off by at most e.
 *
 * Both hold for a step that only multiplies each exact result by some 1 + d, |d| <= e.  Every step
 * is a multiple of a unitary map, and in a transform each input reaches each output by one path.
 * So the errors of the steps add up.  Call their sum E, for a whole transform of N points.
 *
 * By (1), the computed transforms X and Y are within E of the true transforms, whose norms are
 * sqrt(N) |x| and sqrt(N) |y|. By Cauchy-Schwarz the errors of the N products X[k] Y[k] add up to
 * at most (2E + PRODUCT) N |x| |y|, and the products themselves to at most N |x| |y|. A coefficient
 * is the sum of those products, each times a factor, divided by N.  By (2), the factors are off by
 * at most E.  So the error of a coefficient is at most
 *
 *     (3E + PRODUCT + SCALING) * u * |x| * |y|.
 *
 * The sum in brackets is below 2^9, so the terms of higher order add less than 2^-40 of it.  Each
 * constant below is rounded up by more than that, which covers underflow too. */
#pragma once
#include "transform.c"

/* A complex sum rounds its real and its imaginary part, and so errs by 1.  A multiplication by a
 * real number does the same. */
#define SUM_ERROR 1.0001

/* Both parts of a root are at most 1, so each is within u/2, plus the 2^-94 of roots.c. */
#define ROOT_ERROR 0.7072

/* The extra error of a root that is not in the table: see compute_powers(). */
#define UNTABLED_ROOT_ERROR 0.14

/* x * w is re(x) * w + im(x) * iw.  With a fused multiply-add, only the second term is rounded,
 * which errs by 1.  Without, both terms are rounded, which errs by sqrt(2), because
 * |re(x)| + |im(x)| <= sqrt(2) |x|. Then the sum of the terms is rounded. */
#define PRODUCT_ERROR ((HAS_FMA ? 1.0001 : 1.4143) + SUM_ERROR)
#define TWIDDLE_ERROR (ROOT_ERROR + PRODUCT_ERROR)

/* What add_multiple() adds to the error of a sum. */
#define UNFUSED_ERROR (HAS_FMA ? 0 : SUM_ERROR)

/* 1/N is rounded, and then comes a multiply_add() that rounds to an integer. */
#define SCALING_ERROR (SUM_ERROR + UNFUSED_ERROR)

/* Returns the error of a pass of radix 2, 4 or 8: one twiddle, and one sum for each level. dft_8()
 * also multiplies by 1 + i, which is a sum, and by SQRT_HALF, which is off by 0.616. */
static double pass_error(size_t radix) {
    double eighth_turn = radix == 8 ? SUM_ERROR + 0.616 + UNFUSED_ERROR : 0;
    return TWIDDLE_ERROR + floor_log2(radix) * SUM_ERROR + eighth_turn;
}

/* Returns the error of a pass of odd radix 2h + 1: one twiddle, and dft_odd().
 *
 * dft_odd() is a sum, a multiplication by a real matrix, and another sum.  In the matrix, each term
 * is multiplied by a rounded constant and is then rounded at most h times, or h + 1 times without a
 * fused multiply-add.  Call the total of these errors t.  The two conditions at the top of this
 * file then give:
 *
 *   (1) Scaled to be orthogonal, the matrix is a block of h + 1 rows and one of h.  With the signs
 *       dropped, its norm is at most sqrt(h + 1).  That gives 2 + t sqrt(h + 1).
 *   (2) A factor is cos + i sin, and each is off by t + 2.  That gives (t + 2) sqrt(2). */
static double odd_pass_error(size_t radix) {
    static const double square_root[] = {[2] = 1.4143, [3] = 1.7321, [4] = 2};
    size_t h = radix / 2;
    double t = (double)(h + 1) * SUM_ERROR + UNFUSED_ERROR;
    double in_norm = 2 * SUM_ERROR + t * square_root[h + 1];
    double of_a_factor = (t + 2 * SUM_ERROR) * square_root[2];
    return TWIDDLE_ERROR + (in_norm > of_a_factor ? in_norm : of_a_factor);
}

/* Returns the extra error of a pass whose roots may not be in the table.  The pass splits a block
 * that lies `levels` levels below block b. */
INLINE double untabled_error(size_t b, unsigned levels) {
    return (b + 1) << levels > TABLED_BLOCKS ? UNTABLED_ROOT_ERROR : 0;
}

/* Returns the error of the passes that walk_tree() makes from block b.  The bound also holds for
 * any block with a lower number. */
static double tree_error(size_t b, unsigned levels) {
    double error = 0;
    for (unsigned left = levels; left > 0; left -= floor_log2(radix_for(left))) {
        error += pass_error(radix_for(left)) + untabled_error(b, levels - left);
    }
    return error;
}

/* Returns the error of the tiles that lie `levels` levels below block b.  A tile makes two passes,
 * and each twiddle of the second pass is itself a product of two roots. */
static double tile_error(size_t b, unsigned levels) {
    return 2 * (pass_error(8) + untabled_error(b, levels)) + TWIDDLE_ERROR;
}

/* Returns the largest |x|^2 that `digits` balanced digits can have. */
INLINE double largest_norm(size_t digits, unsigned width) {
    return (double)digits * (double)pow2(2 * width - 2);
}

/* Returns the square of the error bound, for a transform that errs by `transform_error`. x_norm and
 * y_norm are |x|^2 and |y|^2.  Each may be a floating-point sum of up to 2^26 terms, and so too
 * small by 2^-27 of its value.  The constants are rounded up by more than that too.
 *
 * The coefficients are at most |x| |y|, so a bound below 1/2 also keeps them below 2^49.  That is
 * small enough for ROUNDER. */
static double squared_error_bound(double transform_error, double x_norm, double y_norm) {
    double relative = (3 * transform_error + PRODUCT_ERROR + SCALING_ERROR) * 0x1p-53;
    return relative * relative * x_norm * y_norm;
}
