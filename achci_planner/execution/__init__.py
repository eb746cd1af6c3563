"""A tour while it runs: every decision, without ROS. `run.TourRun` is the way in."""
