"""What counting alone proves about a box or a day. No solver runs here."""
