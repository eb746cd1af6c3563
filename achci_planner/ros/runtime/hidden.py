"""The node that a client spins for itself, so that its owner need not be spinning."""

import secrets

from rclpy.node import Node
from rclpy.parameter import Parameter


def hidden_node(owner: Node, stem: str) -> Node:
    """It offers no service, since a security policy could not list one under its random name."""
    return Node(
        f"_{stem}_{secrets.token_hex(4)}",
        context=owner.context,
        enable_rosout=False,
        namespace=owner.get_namespace(),
        use_global_arguments=False,
        start_parameter_services=False,
        parameter_overrides=[Parameter("start_type_description_service", value=False)],
    )
