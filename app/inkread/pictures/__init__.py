"""Files to upright pixels."""
