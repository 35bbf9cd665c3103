"""What goes on paper: the worksheet, and the marked sheets to hand back."""
