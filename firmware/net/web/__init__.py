"""The page and its API. Start at router.py."""
