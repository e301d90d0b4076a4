"""The handlers. Each takes the request; if it returns None, the answer is 204."""
