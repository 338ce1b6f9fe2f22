"""The Streamlit app: `streamlit run app.py`."""

import streamlit as st

from survcore.ui.server import MIDDLEWARE, SCRIPT, apologise

app = st.App(SCRIPT, middleware=MIDDLEWARE, on_script_error=apologise)
