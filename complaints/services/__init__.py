"""The services that change complaints."""
