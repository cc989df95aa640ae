"""The algorithms step by step.

The convolutions, the transform and Toom-Cook watch the reference code. Classic, Karatsuba and the
count of Toom-Cook work on digits here, since the reference has them on limbs and bits.
"""
