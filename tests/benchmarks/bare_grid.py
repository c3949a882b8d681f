"""The least that a Streamlit page with a grid can do: show a sum of the edited table."""

import os

import pandas as pd
import streamlit as st

st.set_page_config(layout="wide")
st.title("Bare grid")
if "table" not in st.session_state:
    table = pd.read_csv(os.environ["PRODUCTS"], dtype=str).assign(in_batch=True)
    st.session_state.table = table[["in_batch", *table.columns[:-1]]]
table = st.data_editor(st.session_state.table, num_rows="dynamic", hide_index=False)
st.container(key="answer").text(table["rate"].astype(float).sum())
