"""Long error-rate runs: in parallel, stoppable at any moment, and always repeatable."""
