"""The stages of the pipeline that `Planner.plan` runs."""
