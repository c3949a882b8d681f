"""The script that Streamlit runs. It shows the page that the address names."""

from mbptm.ui.frame.navigation import navigation

navigation().run()
