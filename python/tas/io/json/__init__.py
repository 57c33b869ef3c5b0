"""Problems and plans as JSON, and their schemas."""
