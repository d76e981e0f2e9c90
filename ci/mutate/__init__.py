"""`make mutate`: shows that the benches can fail. docs/mutation.md has the method."""
