"""Runs proxies in turn on the same core and compares their requests per CPU-second."""
