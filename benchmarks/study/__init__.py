"""The study of Goutham et al. (doi:10.1016/j.robot.2026.105685). `tasks` lists what is run."""


class StudyError(Exception):
    """The study cannot run as asked. The message says what to change."""
