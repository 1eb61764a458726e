"""The parallel decoder, with layered min-sum behind it for the frames that it does not solve."""
