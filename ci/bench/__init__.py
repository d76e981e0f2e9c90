"""`make bench`: each module here with a `figures` function measures one topic."""
