"""Demonstrations that show the algorithms step by step.

The demos of the convolutions, the transform and Toom-Cook record the steps of the code in
`ssatest.reference`. That code runs Classic and Karatsuba on limbs and bits, so this package has its
own versions that work on digits. Toom-Cook also has such a version, for counting its digit
multiplications.
"""
