"""What turns the chapters into a site, notebooks, slides, a PDF and a course."""
