"""One module for each page, or each long part of one. A page is a list of sections."""
