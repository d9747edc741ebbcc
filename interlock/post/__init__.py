"""The rules that concern one post: its lever frame, written orders, duty and remarks."""
