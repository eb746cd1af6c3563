"""Ordering on a cost matrix alone: embedding, ACHCI, Jonker-Volgenant and improvement."""
