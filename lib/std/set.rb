# Set is a core class, so there is nothing to load.
