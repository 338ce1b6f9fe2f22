"""The yardstick for clicks: a bare Streamlit page with one control, and one chart that is already worked out."""

import streamlit as st

from benchmarks.workloads import fleet_file
from survcore.analysis import Analysis, Source
from survcore.sections.curves import page_parts


@st.cache_resource
def charts() -> dict[str, dict]:
    """The survival curves of two fleets of 1,000 units."""
    analyses = {name: Analysis(Source.open(name, fleet_file(1000, seed))) for seed, name in enumerate(["One", "Other"])}
    return {name: page_parts(analysis)[0](analysis).charts[0].spec for name, analysis in analyses.items()}


st.set_page_config(layout="wide")
st.vega_lite_chart(spec=charts()[st.radio("Fleet", list(charts()))], width="stretch")
st.html("<p class='sc-note'>Drawn.</p>")
