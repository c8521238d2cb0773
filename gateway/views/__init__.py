"""The SOAP endpoints, and the pages about them."""
