"""The only package that imports ROS: nodes, conversions, parameters and clients."""
