"""The dashboard's parts. Users' text goes only where Markdown is not live: text, tables, charts."""
