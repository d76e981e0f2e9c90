"""`make boards`: a bitstream of each chip for each board. docs/boards.md is the manual."""
