"""The whole data folder as one zip, and back."""
