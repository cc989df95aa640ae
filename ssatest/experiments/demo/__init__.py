"""The algorithms step by step.

The convolutions, the transform and Toom-Cook watch the reference code. Classic and Karatsuba work
on digits here, since the reference has them on limbs and bits.
"""
