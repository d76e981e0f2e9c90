"""`make mutate`: shows that the testbenches can fail. docs/mutation.md has the method."""
