"""The words that the reader knows, and what a header or a cell says by them."""
