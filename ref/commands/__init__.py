"""One module per command. Each has `add_parser(commands)`, which sets the default `run`."""
