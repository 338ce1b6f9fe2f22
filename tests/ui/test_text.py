import pytest

from survcore.ui.text import literal


def test_an_ordinary_label_is_left_as_it_is():
    assert literal("B-life (% failed), at 1,000 km?") == "B-life (% failed), at 1,000 km?"


@pytest.mark.parametrize(
    ("text", "escaped"),
    [
        ("![x](y)", r"!\[x\](y)"),
        ("$x$ *a* `b` \\", r"\$x\$ \*a\* \`b\` \\"),
        ("# one\n- two", r"\# one - two"),
        ("- 5", r"\- 5"),
        ("1. Pump", r"1\. Pump"),
        ("a -> b :smile:", "a -\u2060\\> b :\u2060smile:"),
    ],
)
def test_markdown_is_stopped(text, escaped):
    assert literal(text) == escaped
