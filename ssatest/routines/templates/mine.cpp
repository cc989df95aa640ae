// A plug-in for ssatest, with a number type of its own.  Save it as mine.cpp, and run:
//
//     ssatest verify --plugin mine=mine.cpp:my_sqr,my_mul
//     ssatest run --algorithms auto --plugin mine=mine.cpp:my_sqr --max-bits 65536
//
// Only my_sqr and my_mul are timed.  Set CXXFLAGS and LDLIBS to reach your library.
#include <algorithm>
#include <cstdint>
#include <vector>

// Put your own type here.
struct Number {
    std::vector<uint32_t> limbs; // least significant first, without leading zeros
    bool negative = false;

    void trim() {
        while (!limbs.empty() && limbs.back() == 0) {
            limbs.pop_back();
        }
        negative = negative && !limbs.empty();
    }
};

static Number operator*(const Number &a, const Number &b) {
    Number r{std::vector<uint32_t>(a.limbs.size() + b.limbs.size()), a.negative != b.negative};
    for (size_t j = 0; j < b.limbs.size(); j++) {
        uint64_t sum = 0;
        for (size_t i = 0; i < a.limbs.size(); i++) {
            sum = (sum >> 32) + uint64_t{a.limbs[i]} * b.limbs[j] + r.limbs[i + j];
            r.limbs[i + j] = static_cast<uint32_t>(sum);
        }
        r.limbs[a.limbs.size() + j] = static_cast<uint32_t>(sum >> 32);
    }
    r.trim();
    return r;
}

extern "C" {

// What it takes.  Other words: min-bits=N, max-bits=N, bits=N, version=TEXT.
// `ssatest template c` shows modulus=M, overflow and montgomery=N, which work here too.
const char *ssatest_shape() { return "format=1 limb-bits=32 signed any-order alias"; }

// Returns a new number.  The limbs come least significant first, and the top ones may be zero.
Number *ssatest_load(const uint32_t *limbs, int64_t n, int negative) {
    auto *x = new Number{{limbs, limbs + n}, negative != 0};
    x->trim();
    return x;
}

// The n limbs are zero.  Returns 1 if x is negative, 0 if it is not, and -1 if it does not fit.
// Go through your library's own export if it has one: copying limbs can hide a wrong length.
int ssatest_store(uint32_t *limbs, int64_t n, const Number *x) {
    if (x->limbs.size() > static_cast<size_t>(n)) {
        return -1;
    }
    std::copy(x->limbs.begin(), x->limbs.end(), limbs);
    return x->negative ? 1 : 0;
}

void ssatest_free(Number *x) { delete x; }

void my_sqr(Number *r, const Number *a) { *r = *a * *a; }

void my_mul(Number *r, const Number *a, const Number *b) { *r = *a * *b; }
}
