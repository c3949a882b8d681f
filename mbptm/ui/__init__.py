"""The parts that the dashboard's pages are made of.

Users' text goes only where Markdown is not rendered: in `st.text`, tables and charts.
"""
