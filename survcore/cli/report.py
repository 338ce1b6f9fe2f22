import argparse


def describe(parser: argparse.ArgumentParser) -> None:
    pass
