"""Runs each case in a process of its own, and joins the results to the datasheet rows."""
