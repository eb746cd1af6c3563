"""The layouts of waypoint files. Tables and documents both come down to entries of keyed text."""
