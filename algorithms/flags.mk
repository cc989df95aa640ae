# The compiler flags of the C. The Makefile includes this file and setup.py reads it, so it holds
# only comments and lines `NAME = words`, in which $(NAME) stands for an earlier line's words.

# The kernels' floating point is exact only if every operation is rounded just as it is written.
EXACT_FLAGS = -fno-fast-math -ffp-contract=off
SHARED_FLAGS = -std=c11 -O2 $(EXACT_FLAGS) -fno-strict-aliasing -fvisibility=hidden -pthread -Wall -Wextra

# Against a compiler whose own default is a later processor.
BASELINE_x86_64 = -march=x86-64

# The kernel sets, slowest first. Other processors than x86-64 have only `portable`.
SETS_x86_64 = portable avx2 avx512f avx512

# What each set may use. select.c asks the processor for the same.
FLAGS_portable =
FLAGS_avx2 = -mavx2 -mfma -mbmi -mbmi2 -madx
FLAGS_avx512f = $(FLAGS_avx2) -mavx512f -mavx512dq
FLAGS_avx512 = $(FLAGS_avx512f) -mavx512ifma

# With -DEMULATE_IFMA, the avx512 set runs on a processor without those two instructions.
EMULATED_FLAGS_avx512 = $(FLAGS_avx512f)

# With -DEMULATE_AVX512 and these flags in place of their own, the C checks run both on any processor.
PLAIN_C_FLAGS_avx512f =
PLAIN_C_FLAGS_avx512 = -DEMULATE_IFMA

# gcc copies and clears structs with 512-bit moves, and on some processors one of those lowers the
# clock for milliseconds, by a quarter. A compiler that does not know these flags does not do that.
# Each is passed only if the compiler takes it without a warning: gcc 16 deprecates the second.
NARROW_MOVES_x86_64 = -mmove-max=256 -mstore-max=256
