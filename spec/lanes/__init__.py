"""The decoder of the paper, which the `lanes` architecture builds."""
