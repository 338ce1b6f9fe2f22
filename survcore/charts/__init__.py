"""Results drawn as Vega-Lite charts, through Altair."""
