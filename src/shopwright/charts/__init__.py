"""Private: charts as plain Plotly specifications, shared by the report and the web page."""
