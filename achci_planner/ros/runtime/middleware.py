"""The nodes' default for Fast DDS 3, whose type lookup can crash a process that meets new types."""

import os
from pathlib import Path

_PROFILES = "FASTDDS_DEFAULT_PROFILES_FILE"  # Fast DDS 2 and other middleware do not read it
_OLDER_PROFILES = "FASTRTPS_DEFAULT_PROFILES_FILE"


def avoid_type_lookup() -> None:
    """Call before ROS starts. Profiles that the user has named stay in force."""
    if not (os.environ.get(_PROFILES) or os.environ.get(_OLDER_PROFILES)):
        os.environ[_PROFILES] = str(Path(__file__).parents[1] / "fastdds.xml")
