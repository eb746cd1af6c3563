"""The page on which a mission is drawn and watched, and its server."""
