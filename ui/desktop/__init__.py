"""The window. `document` holds the project, `desk` its plan and the selection; views only observe them."""
