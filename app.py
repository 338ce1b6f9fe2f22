"""The Streamlit app: `streamlit run app.py`."""

import streamlit as st

from survcore.ui.server import MIDDLEWARE, SCRIPT, apologise, lifespan

app = st.App(SCRIPT, lifespan=lifespan, middleware=MIDDLEWARE, on_script_error=apologise)
