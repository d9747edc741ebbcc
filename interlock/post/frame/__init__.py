"""A post's lever frame, the works on it, and the E.S. 460 messages about them."""
