def script(analysis):
    return b""
