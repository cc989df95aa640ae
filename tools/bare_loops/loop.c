/* Reads a number in hexadecimal, and then counts.  For each count it squares the number that often
 * with the library argv[1], and prints the nanoseconds. */
#include <openssl/bn.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <tommath.h>

static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec * 1e9 + (double)t.tv_nsec;
}

#define PRINT_BATCHES(call)                                                                        \
    for (long calls = 0; scanf("%ld", &calls) == 1; fflush(stdout)) {                              \
        double start = now();                                                                      \
        for (long i = 0; i < calls; i++) {                                                         \
            call;                                                                                  \
        }                                                                                          \
        printf("%f\n", now() - start);                                                             \
    }

int main(int argc, char **argv) {
    static char digits[1 << 20];
    if (argc != 2 || scanf("%1048575s", digits) != 1) {
        return 2;
    }
    if (strcmp(argv[1], "openssl") == 0) {
        BIGNUM *x = NULL, *r = BN_new();
        BN_CTX *context = BN_CTX_new();
        BN_hex2bn(&x, digits);
        PRINT_BATCHES(BN_sqr(r, x, context));
        return 0;
    }
    mp_int x, r; /* x is another number of as many digits, as reading one takes quadratic time */
    int failed = mp_init_multi(&x, &r, NULL) || mp_rand(&x, (int)(4 * strlen(digits) + 59) / 60);
    PRINT_BATCHES(failed |= mp_sqr(&x, &r));
    return failed;
}
