"""What people use: the command line, the window and the reports."""
