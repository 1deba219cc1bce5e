"""The ground that all lectures share: checks on what callers pass, and the one batch loop."""
