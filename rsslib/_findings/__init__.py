"""What a file says about its markers, as data for the terminal, JSON and the report to lay out."""
