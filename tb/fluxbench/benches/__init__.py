"""One package a part. Every module in it is searched for cases."""
