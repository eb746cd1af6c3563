"""The page beside a robot."""
