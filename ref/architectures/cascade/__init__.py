"""The cascade, from the engines and the searches of its two stages."""
