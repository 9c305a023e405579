"""Our fast paths, timed beside their rivals. Run them with ``make bench``."""
