"""The Study window: many methods on many instances, with the paper's tables and charts."""
