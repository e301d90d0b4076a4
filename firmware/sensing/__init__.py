"""From the chips to readings that the rule can trust."""
