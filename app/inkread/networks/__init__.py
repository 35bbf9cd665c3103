"""The model registry, its cards, and decoding what a network gives."""
