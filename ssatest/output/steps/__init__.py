"""A demo's events as steps: a title, a sentence and figures. The log and the page both show them.

figures                         what a step is made of
classic, karatsuba, toom,
transform, convolution          the steps of each method
totals                          what they end with: the sum, the counts and the check
text, page                      steps as lines, and as one HTML file
"""
