"""Simulation without ROS: generated warehouses, a kinematic robot and replay checks."""
