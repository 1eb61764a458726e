"""Faults in the open flow's Verilog."""


def assigning(signal, expression):
    """For re.sub: every assignment but a reset's."""
    pattern = rf"(assign {signal} =|\b{signal} <=) (?!\d+'h0;)([^;]*);"
    return pattern, lambda match: f"{match[1]} {expression.format(f'({match[2]})')};"
