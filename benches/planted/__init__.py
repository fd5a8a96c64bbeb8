"""Checkers with planted faults, which share nothing with the rules or the generator."""
