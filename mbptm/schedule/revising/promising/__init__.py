"""Can a new order be promised? `enquiry.py` has the question, and the other files its parts."""
