"""One module a file format. `recognise` tells them apart by content, and `gather` makes a project of them."""
