"""Results as tables, charts and sentences, free of any toolkit."""
