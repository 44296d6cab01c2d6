"""The cantilever steel deck of Watanabe."""
