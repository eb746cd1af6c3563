"""Swaths and viewpoints from a floor."""
