# What became of one stop of a running tour.
uint8 OPEN=0         # the tour ended before it was dealt with
uint8 DONE=1         # reached, with its wait and its task
uint8 NOT_REACHED=2  # not even with retries
uint8 TASK_FAILED=3
uint8 REFUSED=4      # the planner found no place for it, or it is out of range
uint8 HELD_BACK=5    # it must follow a stop that was missed, or picks up for one
uint8 NOT_CHOSEN=6   # another of its group was visited; no error

string name
geometry_msgs/PoseStamped pose
uint8 outcome        # in the last lap
string reason        # in words; empty for DONE
uint32 laps_done
uint32 laps_missed
