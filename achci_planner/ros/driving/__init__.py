"""The nodes that move a robot, real or simulated."""
