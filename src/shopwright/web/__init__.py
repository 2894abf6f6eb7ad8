"""Private: the web page and its JSON API.

The server only routes and keeps records. Whatever reads, solves or draws is in `work`, and runs in
other processes, which take their input from the database. So a large problem never holds up the page.
"""
