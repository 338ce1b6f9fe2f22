"""The addresses at which a server is reached only from its own machine."""

LOCAL_NAMES = ("localhost", "127.0.0.1", "::1")
