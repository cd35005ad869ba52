"""Faults for a cluster of real processes, each in a network namespace of its own."""
