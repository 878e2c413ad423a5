"""The search of a shop with free queues, as one list of its steps."""
