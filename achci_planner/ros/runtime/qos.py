"""Quality-of-service profiles."""

from rclpy.qos import DurabilityPolicy, QoSProfile

LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
VOLATILE = QoSProfile(depth=1)
# Calls wait here while a plan runs. The default of 10 would drop the eleventh without an answer.
CALLS = QoSProfile(depth=1000)
