"""The yardstick for clicks: a bare Streamlit page with one control, and one chart that is already worked out."""

import streamlit as st

from benchmarks.workloads import fleet_file
from survcore.analysis import Analysis, Source
from survcore.charts.plot import with_datasets
from survcore.sections.catalog import PARTS


@st.cache_resource
def charts() -> dict[str, dict]:
    """Curves of 1,000 units. Between the first two the browser only swaps the data; the third has another axis."""
    files = {
        "One": fleet_file(1000),
        "Other": fleet_file(1000, 2),
        "Cycles": fleet_file(1000, 3).replace(b"Hours", b"Cycles"),
    }
    specs = {name: PARTS["survival-curves"](Analysis(Source.open(name, files[name]))).charts[0].spec for name in files}
    return {name: with_datasets(spec, spec["datasets"]) for name, spec in specs.items()}


st.set_page_config(layout="wide")
st.vega_lite_chart(spec=charts()[st.radio("Fleet", list(charts()))], width="stretch")
st.html("<p class='sc-note'>Drawn.</p>")
