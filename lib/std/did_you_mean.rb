# Suggestions are always on: the constant DidYouMean loads on first use.
