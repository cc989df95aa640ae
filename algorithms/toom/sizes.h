/* Written by tools/generate_tables.py from ssatest/reference/toom. */

#define TOOM_MAX_POINTS 9
#define TOOM_MAX_EQUAL_PIECES 5

/* The largest sum of the magnitudes in a row of Q or R. */
#define TOOM_MAX_ROW_WEIGHT 502956
