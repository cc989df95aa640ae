"""Finding the best k, the method of the dyadic stage, and the thresholds."""
