"""A demo's events as steps: each has a title, paragraphs and figures, for the log and the page.

figures                         what a step is made of
classic, karatsuba, toom,
transform, convolution          the steps of each method
ssa_reasons, work               why SSA works, and what it costs
totals                          the closing steps: the sum, the counts and the check
text, page                      steps as lines, and as one HTML file
"""
