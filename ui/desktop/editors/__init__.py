"""Forms and dialogs that change the project."""
