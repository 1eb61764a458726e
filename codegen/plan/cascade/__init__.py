"""The plan of a cascade: a parallel core, a layered one, and the queues between them."""
