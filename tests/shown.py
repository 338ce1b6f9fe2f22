"""What a section shows, for comparing and searching."""

from survcore.charts.plot import standalone


def words_of(section):
    """Every text that a reader can see."""
    yield from (section.title, section.sentence, section.method, *section.cautions)
    yield from (text for figure in section.figures for text in vars(figure).values())
    for table in section.tables:
        worded = table.worded(0, 200)
        yield from (table.title, table.caption, *worded.headers, *(cell for row in worded.rows for cell in row))
    for chart in section.charts:
        yield from (chart.title, chart.caption)
        for rows in chart.spec["datasets"].values():
            yield from (cell for cell in rows.to_numpy().ravel() if isinstance(cell, str))


def everything_in(section):
    return section and (list(words_of(section)), [standalone(chart.spec) for chart in section.charts])
